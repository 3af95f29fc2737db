#include <png.h>

#include <array>
#include <csetjmp>
#include <string>

#include "lib/base/error.h"
#include "lib/image/decoders.h"
#include "lib/image/write.h"

namespace ptm {
namespace {

/// libpng reports errors by longjmp. So each stretch of its calls runs under guard(), in a
/// function that owns nothing.
class Png {
 public:
  enum class Mode : uint8_t { read, write };

  explicit Png(Mode mode)
      : png((mode == Mode::read ? png_create_read_struct : png_create_write_struct)(
            PNG_LIBPNG_VER_STRING, this, on_error, [](png_structp, png_const_charp) {})),
        info(png_create_info_struct(png)),
        mode_(mode) {
    if (info == nullptr) throw std::bad_alloc();
  }
  Png(const Png&) = delete;
  Png& operator=(const Png&) = delete;
  ~Png() {
    if (mode_ == Mode::read) png_destroy_read_struct(&png, &info, nullptr);
    if (mode_ == Mode::write) png_destroy_write_struct(&png, &info);
  }

  template <class Calls>
  void guard(const Calls& calls) {
    if (setjmp(png_jmpbuf(png)) != 0) throw Error(message_);
    calls();
  }

  png_structp png;
  png_infop info;

 private:
  static void on_error(png_structp failed, png_const_charp message) {
    std::string& kept = static_cast<Png*>(png_get_error_ptr(failed))->message_;
    if (!std::string_view(message).starts_with("truncated")) kept = "corrupt PNG: ";
    kept += message;
    png_longjmp(failed, 1);
  }

  Mode mode_;
  std::string message_;
};

void read_from_span(png_structp png, png_bytep out, size_t size) {
  ByteSpan& rest = *static_cast<ByteSpan*>(png_get_io_ptr(png));
  if (size > rest.size()) png_error(png, "truncated: the PNG ends early");
  std::memcpy(out, rest.data(), size);
  rest = rest.subspan(size);
}

/// libpng makes room for as much as a chunk claims, before it reads any of it.
void check_chunk_lengths(ByteSpan rest) {
  constexpr size_t kField = 4;
  take_image_bytes(rest, 2 * kField);
  for (std::string_view type; type != "IEND";) {
    const ByteSpan start = take_image_bytes(rest, 2 * kField);
    type = as_text(start.last(kField));
    take_image_bytes(rest, size_t{png_get_uint_32(start.data())} + kField);
  }
}

void write_to_bytes(png_structp png, png_bytep bytes, size_t size) {
  static_cast<ByteWriter*>(png_get_io_ptr(png))->append({bytes, size});
}

}  // namespace

DecodedImage decode_png(ByteSpan file, Extent extent) {
  // Deflate cannot do better than this, so a shorter file cannot hold the size that it claims.
  constexpr size_t kBestRatio = 1040;
  const size_t file_size = file.size();
  check_chunk_lengths(file);
  Png reader(Png::Mode::read);
  png_structp png = reader.png;
  png_infop info = reader.info;
  int passes = 0;
  size_t packed_size = 0;
  reader.guard([&] {
    png_set_read_fn(png, &file, read_from_span);
    png_set_crc_action(png, PNG_CRC_ERROR_QUIT, PNG_CRC_ERROR_QUIT);
    png_read_info(png, info);
    packed_size = png_get_rowbytes(png, info) * png_get_image_height(png, info);
    png_set_expand(png);
    png_set_swap(png);
    passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
  });
  const ImageShape shape{png_get_image_width(png, info), png_get_image_height(png, info),
                         png_get_channels(png, info), png_get_bit_depth(png, info)};
  check_shape(shape);
  if (packed_size / kBestRatio > file_size) throw_truncated("the PNG ends early");
  if (extent == Extent::header) return {{shape}};
  DecodedImage decoded{Image::blank(shape)};
  reader.guard([&] {
    for (int pass = 0; pass < passes; ++pass) {
      for (size_t y = 0; y < shape.height; ++y)
        png_read_row(png, decoded.image.pixel(0, y), nullptr);
    }
    png_read_end(png, info);
  });
  png_uint_32 exif_size = 0;
  png_bytep exif = nullptr;
  if (png_get_eXIf_1(png, info, &exif_size, &exif) != 0)
    decoded.exif.assign(exif, exif + exif_size);
  return decoded;
}

Bytes encode_png(const Image& image, PngEffort effort, std::string software) {
  constexpr std::array kColorTypes = {PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GRAY_ALPHA,
                                      PNG_COLOR_TYPE_RGB, PNG_COLOR_TYPE_RGB_ALPHA};
  const ImageShape& shape = image.shape;
  std::string key = "Software";
  const png_text credit{PNG_TEXT_COMPRESSION_NONE, key.data(), software.data()};
  ByteWriter out;
  Png writer(Png::Mode::write);
  png_structp png = writer.png;
  writer.guard([&] {
    png_set_write_fn(png, &out, write_to_bytes, [](png_structp) {});
    if (effort == PngEffort::fast) {
      png_set_compression_level(png, 1);
      png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    }
    png_set_IHDR(png, writer.info, shape.width, shape.height, static_cast<int>(shape.bits),
                 kColorTypes.at(shape.channels - 1), PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_BASE,
                 PNG_FILTER_TYPE_BASE);
    if (!software.empty()) png_set_text(png, writer.info, &credit, 1);
    png_write_info(png, writer.info);
    png_set_swap(png);
    for (size_t y = 0; y < shape.height; ++y) png_write_row(png, image.pixel(0, y));
    png_write_end(png, nullptr);
  });
  return out.take();
}

}  // namespace ptm
