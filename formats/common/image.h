#pragma once

#include <algorithm>

#include "formats/common/bytes.h"
#include "formats/common/for_each.h"

namespace ptm {

inline constexpr uint32_t kMaxImageSide = 65536;
inline constexpr uint64_t kMaxImagePixels = uint64_t{1} << 29;
inline constexpr uint32_t kMaxChannels = 4;

struct ImageShape {
  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t channels = 0;  ///< Grey, grey and alpha, RGB or RGBA.
  uint32_t bits = 8;      ///< 8 or 16.

  [[nodiscard]] uint64_t pixel_count() const { return uint64_t{width} * height; }
  [[nodiscard]] uint64_t sample_count() const { return pixel_count() * channels; }
  [[nodiscard]] size_t sample_size() const { return bits / 8; }
  [[nodiscard]] size_t pixel_size() const { return channels * sample_size(); }
  [[nodiscard]] size_t row_size() const { return width * pixel_size(); }
  [[nodiscard]] uint64_t byte_size() const { return pixel_count() * pixel_size(); }
  [[nodiscard]] uint32_t max_value() const { return (1U << bits) - 1; }
  [[nodiscard]] bool has_alpha() const { return channels % 2 == 0; }

  /// Levels down to 1×1, this one included.
  [[nodiscard]] uint32_t level_count() const {
    return static_cast<uint32_t>(std::bit_width(std::max(width, height)));
  }
  /// The shape of mip level `k`, as OpenGL sizes it.
  [[nodiscard]] ImageShape level(uint32_t k) const {
    return {std::max(1U, width >> k), std::max(1U, height >> k), channels, bits};
  }
  bool operator==(const ImageShape&) const = default;
};

/// Throws unless the shape is valid and within the limits above.
void check_shape(const ImageShape& shape);

/// Some codings can state any picture in a few bytes, and a reader would spend gigabytes on it. So
/// beyond 8192 × 8192 pixels, their files must have at least this many.
uint64_t least_file_size(const ImageShape& shape);
void check_file_size(const ImageShape& shape, uint64_t size);

/// Throws std::out_of_range unless the shape has that mip level.
void check_level(const ImageShape& shape, uint32_t level);

void write_shape(ByteWriter& writer, const ImageShape& shape);
ImageShape read_shape(ByteReader& reader);

/// Interleaved samples, top row first, 16-bit ones little-endian.
struct Image {
  ImageShape shape;
  Bytes data;

  /// All samples 0. Checks the shape first.
  static Image blank(const ImageShape& shape, ForEach for_each = for_each_in_turn);

  [[nodiscard]] const uint8_t* pixel(size_t x, size_t y) const {
    return data.data() + (y * shape.row_size()) + (x * shape.pixel_size());
  }
  uint8_t* pixel(size_t x, size_t y) {
    return data.data() + (y * shape.row_size()) + (x * shape.pixel_size());
  }
  [[nodiscard]] size_t index(size_t x, size_t y, size_t channel) const {
    return (((y * shape.width) + x) * shape.channels) + channel;
  }
  [[nodiscard]] uint32_t sample(size_t i) const {
    return shape.bits == 8 ? data[i] : data[2 * i] | uint32_t{data[(2 * i) + 1]} << 8;
  }
  /// Stores the low `shape.bits` bits of `value`.
  void set_sample(size_t i, uint32_t value) {
    data[i * shape.sample_size()] = static_cast<uint8_t>(value);
    if (shape.bits == 16) data[(2 * i) + 1] = static_cast<uint8_t>(value >> 8);
  }
  bool operator==(const Image&) const = default;
};

/// In decibels over all samples of two images of one shape; infinite if they are equal.
double psnr(const Image& a, const Image& b);

}  // namespace ptm
