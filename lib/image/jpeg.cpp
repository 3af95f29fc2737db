#include <array>
#include <csetjmp>
#include <cstdio>
#include <string>

// clang-format off: jerror.h needs jpeglib.h, which needs <cstdio>
#include <jpeglib.h>
#include <jerror.h>
// clang-format on

#include "formats/common/limits.h"
#include "lib/base/error.h"
#include "lib/image/decoders.h"

namespace ptm {
namespace {

constexpr std::string_view kExifPrefix{"Exif\0\0", 6};
/// Each takes a pass over the image, however short it is. Encoders write about ten.
constexpr int kMaxScans = 100;

/// libjpeg reports errors by longjmp. So each stretch of its calls runs under guard(), in a
/// function that owns nothing.
class Jpeg {
 public:
  Jpeg() {
    info.err = jpeg_std_error(&errors_);
    errors_.error_exit = stop;
    errors_.emit_message = on_message;
    info.client_data = this;
    guard([&] { jpeg_create_decompress(&info); });
    info.progress = &progress_;
  }
  Jpeg(const Jpeg&) = delete;
  Jpeg& operator=(const Jpeg&) = delete;
  ~Jpeg() { jpeg_destroy_decompress(&info); }

  template <class Calls>
  void guard(const Calls& calls) {
    if (setjmp(jump_) != 0) {
      if (errors_.msg_code == JWRN_JPEG_EOF) throw_truncated("the JPEG ends early");
      within_limit(static_cast<uint64_t>(info.input_scan_number), kMaxScans, "scans in a JPEG");
      std::array<char, JMSG_LENGTH_MAX> message{};
      errors_.format_message(reinterpret_cast<j_common_ptr>(&info), message.data());
      throw Error(std::string("bad JPEG: ") + message.data());
    }
    calls();
  }

  jpeg_decompress_struct info{};
  bool had_stray_bytes = false;

 private:
  static void stop(j_common_ptr failed) {
    std::longjmp(static_cast<Jpeg*>(failed->client_data)->jump_, 1);
  }

  /// libjpeg only warns where it makes up missing pixels; we stop.
  static void on_message(j_common_ptr source, int level) {
    const int code = source->err->msg_code;
    const bool harmless = code == JWRN_EXTRANEOUS_DATA || code == JWRN_JFIF_MAJOR ||
                          code == JWRN_ADOBE_XFORM || code == JWRN_NOT_SEQUENTIAL;
    if (level < 0 && !harmless) stop(source);
    if (level < 0 && code == JWRN_EXTRANEOUS_DATA)
      static_cast<Jpeg*>(source->client_data)->had_stray_bytes = true;
  }

  static void on_progress(j_common_ptr source) {
    if (static_cast<Jpeg*>(source->client_data)->info.input_scan_number > kMaxScans) stop(source);
  }

  jpeg_error_mgr errors_{};
  jpeg_progress_mgr progress_{.progress_monitor = on_progress};
  std::jmp_buf jump_{};
};

/// Adobe's files store how much of each ink is left out.
Image rgb_from_cmyk(const Image& inks, bool inverted) {
  Image image = Image::blank({inks.shape.width, inks.shape.height, 3, 8});
  const auto paper = [&](size_t i) { return inverted ? inks.sample(i) : 255 - inks.sample(i); };
  for (size_t pixel = 0; pixel < image.shape.pixel_count(); ++pixel) {
    for (size_t c = 0; c < 3; ++c) {
      image.set_sample((3 * pixel) + c,
                       rescaled(paper((4 * pixel) + c), 255, paper((4 * pixel) + 3)));
    }
  }
  return image;
}

}  // namespace

DecodedImage decode_jpeg(ByteSpan file, Extent extent) {
  Jpeg jpeg;
  jpeg_decompress_struct& info = jpeg.info;
  jpeg.guard([&] {
    jpeg_mem_src(&info, file.data(), file.size());
    jpeg_save_markers(&info, JPEG_APP0 + 1, 0xFFFF);
    jpeg_read_header(&info, TRUE);
    jpeg_calc_output_dimensions(&info);
  });
  const ImageShape shape{info.output_width, info.output_height,
                         static_cast<uint32_t>(info.output_components), 8};
  // A Huffman code has a bit or more for each block of 64 pixels.
  constexpr size_t kMostPixelsForAByte = 1024;
  check_shape(shape);
  if (info.arith_code == 0 && shape.pixel_count() / kMostPixelsForAByte > file.size())
    throw_truncated("the JPEG ends early");
  check_file_size(shape, file.size());
  if (extent == Extent::header) return {{shape}};
  DecodedImage decoded{Image::blank(shape)};
  for (const auto* marker = info.marker_list; marker != nullptr; marker = marker->next) {
    const ByteSpan content(marker->data, marker->data_length);
    if (as_text(content).starts_with(kExifPrefix)) {
      decoded.exif = to_bytes(content.subspan(kExifPrefix.size()));
    }
  }
  jpeg.guard([&] {
    jpeg_start_decompress(&info);
    while (info.output_scanline < info.output_height) {
      JSAMPROW row = decoded.image.pixel(0, info.output_scanline);
      jpeg_read_scanlines(&info, &row, 1);
    }
    jpeg_finish_decompress(&info);
  });
  if (info.out_color_space == JCS_CMYK) {
    decoded.image = rgb_from_cmyk(decoded.image, info.saw_Adobe_marker != 0);
  }
  decoded.had_stray_bytes = jpeg.had_stray_bytes;
  return decoded;
}

}  // namespace ptm
