#include <fmt/core.h>
#include <tiffio.h>

#include <cstring>
#include <glm/vec2.hpp>
#include <memory>

#include "lib/image/decoders.h"

namespace ptm {
namespace {

/// A file in memory, open in libtiff.
class Tiff {
 public:
  explicit Tiff(ByteSpan file) : file_(file) {
    // What libtiff may take at once, for a file's own claims.
    constexpr tmsize_t kFreeMemory = tmsize_t{1} << 28;
    constexpr tmsize_t kMemoryForAByte = 16;
    const std::unique_ptr<TIFFOpenOptions, decltype(&TIFFOpenOptionsFree)> options(
        TIFFOpenOptionsAlloc(), TIFFOpenOptionsFree);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options.get(),
                                        kFreeMemory + (kMemoryForAByte * std::ssize(file)));
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), note, &error_);
    TIFFOpenOptionsSetWarningHandlerExtR(options.get(), note, nullptr);
    tiff_.reset(TIFFClientOpenExt(
        "TIFF", "rm", this, read, [](thandle_t, void*, tmsize_t) { return tmsize_t{0}; }, seek,
        [](thandle_t) { return 0; },
        [](thandle_t self) { return toff_t{static_cast<Tiff*>(self)->file_.size()}; }, nullptr,
        nullptr, options.get()));
    check(tiff_ != nullptr);
  }
  Tiff(const Tiff&) = delete;
  Tiff& operator=(const Tiff&) = delete;
  ~Tiff() = default;

  [[nodiscard]] TIFF* get() const { return tiff_.get(); }

  template <class Value = uint16_t>
  [[nodiscard]] Value field(uint32_t tag) const {
    Value value{};
    TIFFGetFieldDefaulted(get(), tag, &value);
    return value;
  }

  void check(bool holds) const {
    if (!holds && has_run_out_) throw_truncated("the TIFF ends early");
    if (!holds) throw_corrupt("the TIFF does not decode: " + error_);
  }

 private:
  static int note(TIFF* /*tiff*/, void* first, const char* /*module*/, const char* format,
                  va_list values) {
    std::array<char, 200> text{};
    (void)std::vsnprintf(text.data(), text.size(), format, values);
    if (auto* error = static_cast<std::string*>(first); error != nullptr && error->empty())
      *error = text.data();
    return 1;
  }

  static tmsize_t read(thandle_t handle, void* out, tmsize_t size) {
    Tiff& self = *static_cast<Tiff*>(handle);
    const ByteSpan rest = self.file_.subspan(std::min<uint64_t>(self.at_, self.file_.size()));
    const ByteSpan part = rest.first(std::min(rest.size(), static_cast<size_t>(size)));
    copy_bytes(part, out);
    self.at_ += part.size();
    self.has_run_out_ = self.has_run_out_ || std::ssize(part) < size;
    return std::ssize(part);
  }

  static toff_t seek(thandle_t handle, toff_t offset, int whence) {
    Tiff& self = *static_cast<Tiff*>(handle);
    if (whence == SEEK_SET) return self.at_ = offset;
    return self.at_ = offset + (whence == SEEK_CUR ? self.at_ : self.file_.size());
  }

  ByteSpan file_;
  uint64_t at_ = 0;
  bool has_run_out_ = false;
  std::string error_;
  std::unique_ptr<TIFF, decltype(&TIFFClose)> tiff_{nullptr, TIFFClose};
};

/// A strip is a tile as wide as the image.
glm::uvec2 tile_size(const Tiff& tiff, const ImageShape& shape) {
  constexpr uint64_t kLargestSpareTile = 1 << 22;
  if (TIFFIsTiled(tiff.get()) == 0)
    return {shape.width, std::clamp(tiff.field<uint32_t>(TIFFTAG_ROWSPERSTRIP), 1U, shape.height)};
  const glm::uvec2 size(tiff.field<uint32_t>(TIFFTAG_TILEWIDTH),
                        tiff.field<uint32_t>(TIFFTAG_TILELENGTH));
  const uint64_t pixels = uint64_t{size.x} * size.y;
  expect(pixels > 0 && pixels <= kLargestSpareTile + (4 * shape.pixel_count()),
         "the TIFF's tiles are far larger than it");
  return size;
}

void read_as_stored(const Tiff& tiff, Image& image) {
  const ImageShape& shape = image.shape;
  const glm::uvec2 size = tile_size(tiff, shape);
  const uint32_t planes =
      tiff.field(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? shape.channels : 1;
  const size_t step = shape.pixel_size() / planes;
  Bytes tile(step * size.x * size.y);
  const auto read = TIFFIsTiled(tiff.get()) != 0 ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
  uint32_t number = 0;
  for (size_t plane = 0; plane < planes; ++plane) {
    for (size_t top = 0; top < shape.height; top += size.y) {
      for (size_t left = 0; left < shape.width; left += size.x) {
        tiff.check(read(tiff.get(), number++, tile.data(), std::ssize(tile)) > 0);
        for (size_t y = 0; y < size.y && top + y < shape.height; ++y) {
          for (size_t x = 0; x < size.x && left + x < shape.width; ++x) {
            std::memcpy(image.pixel(left + x, top + y) + (plane * step),
                        &tile[((y * size.x) + x) * step], step);
          }
        }
      }
    }
  }
}

/// Palettes, YCbCr, CMYK and few bits.
void read_as_rgba(const Tiff& tiff, Image& image) {
  const ImageShape& shape = image.shape;
  (void)tile_size(tiff, shape);
  std::vector<uint32_t> pixels(shape.pixel_count());
  tiff.check(TIFFReadRGBAImageOriented(tiff.get(), shape.width, shape.height, pixels.data(),
                                       tiff.field(TIFFTAG_ORIENTATION), 1) != 0);
  for (size_t i = 0; i < pixels.size(); ++i) {
    for (size_t c = 0; c < shape.channels; ++c)
      image.set_sample((i * shape.channels) + c, pixels[i] >> (8 * c));
  }
}

std::vector<std::string> warnings_of(const Tiff& tiff) {
  std::vector<std::string> warnings;
  if (const uint16_t orientation = tiff.field(TIFFTAG_ORIENTATION); orientation > 1)
    warnings.push_back(
        fmt::format("orientation {} is ignored; pixels stay as stored", orientation));
  uint16_t count = 0;
  uint16_t* kinds = nullptr;
  TIFFGetFieldDefaulted(tiff.get(), TIFFTAG_EXTRASAMPLES, &count, &kinds);
  if (count > 0 && kinds[0] == EXTRASAMPLE_ASSOCALPHA)
    warnings.emplace_back("its colours are multiplied by alpha, and stay as stored");
  if (TIFFLastDirectory(tiff.get()) == 0) warnings.emplace_back("only its first page is read");
  return warnings;
}

}  // namespace

DecodedImage decode_tiff(ByteSpan file, Extent extent) {
  const Tiff tiff(file);
  const uint16_t format = tiff.field(TIFFTAG_SAMPLEFORMAT);
  const uint16_t kind = tiff.field(TIFFTAG_PHOTOMETRIC);
  ImageShape shape{tiff.field<uint32_t>(TIFFTAG_IMAGEWIDTH),
                   tiff.field<uint32_t>(TIFFTAG_IMAGELENGTH), tiff.field(TIFFTAG_SAMPLESPERPIXEL),
                   tiff.field(TIFFTAG_BITSPERSAMPLE)};
  const bool is_grey = kind == PHOTOMETRIC_MINISBLACK || kind == PHOTOMETRIC_MINISWHITE;
  const bool is_plain = (is_grey || kind == PHOTOMETRIC_RGB) && shape.bits >= 8;
  if ((format != SAMPLEFORMAT_UINT && format != SAMPLEFORMAT_VOID) ||
      (shape.bits > 8 && (shape.bits != 16 || !is_plain))) {
    throw_unsupported(fmt::format("a TIFF with these {}-bit {}samples; convert it to a 16-bit PNG",
                                  shape.bits,
                                  format == SAMPLEFORMAT_IEEEFP ? "floating-point " : ""));
  }
  if (shape.channels > (is_grey ? 2 : 4))
    throw_unsupported(fmt::format("a TIFF with {} channels; save it as RGBA", shape.channels));
  if (TIFFIsCODECConfigured(tiff.field(TIFFTAG_COMPRESSION)) == 0)
    throw_unsupported("the TIFF's compression; save it with LZW or ZIP");
  if (!is_plain) {
    if (shape.channels > 1 && (is_grey || kind == PHOTOMETRIC_PALETTE))
      throw_unsupported("a TIFF with alpha beside a palette or few bits; save it as RGBA");
    const uint32_t colours = kind == PHOTOMETRIC_SEPARATED ? 3 : std::max(3U, shape.channels);
    shape = {shape.width, shape.height, is_grey ? 1 : colours, 8};
  }
  check_file_size(shape, file.size());
  if (extent == Extent::header) return {{shape}};
  Image image = Image::blank(shape);
  is_plain ? read_as_stored(tiff, image) : read_as_rgba(tiff, image);
  if (is_plain && kind == PHOTOMETRIC_MINISWHITE) {
    for (size_t i = 0; i < shape.sample_count(); i += shape.channels)
      image.set_sample(i, ~image.sample(i));
  }
  return {.image = std::move(image), .warnings = warnings_of(tiff)};
}

}  // namespace ptm
