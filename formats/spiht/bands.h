#pragma once
// Where a wavelet transform's coefficients are, and how they hang together in trees.

#include <array>
#include <vector>

#include "formats/common/image.h"

namespace ptm::spiht {

/// Samples of either depth are scaled to this many bits before the transform.
inline constexpr int kSampleBits = 20;
/// The finest step is a sixteenth of an 8-bit one.
inline constexpr uint32_t kStepsInFullScale = 4096;
/// A band's step has this many bits of fraction.
inline constexpr int kStepBits = 24;
/// The most transforms that there can be.
inline constexpr uint32_t kMaxDepth = 16;
/// Maps leave this much room around each band.
inline constexpr uint32_t kBorder = 2;

struct Size {
  uint32_t width = 0;
  uint32_t height = 0;

  [[nodiscard]] size_t area() const { return size_t{width} * height; }
};

/// What is left after `depth` transforms. Unlike a mip level, it rounds up.
inline Size size_at(const ImageShape& shape, uint32_t depth) {
  return {((shape.width - 1) >> depth) + 1, ((shape.height - 1) >> depth) + 1};
}

/// How many transforms leave a single coefficient.
inline uint32_t depth_of(const ImageShape& shape) {
  return static_cast<uint32_t>(std::bit_width(std::max(shape.width, shape.height) - 1));
}

/// The blocks of 2×2 coefficients that each band of that depth has. Some may reach beyond it.
inline Size blocks_at(const ImageShape& shape, uint32_t depth) { return size_at(shape, depth + 2); }

/// Bit 0 is set for the high half across, and bit 1 for the high half down.
enum class Orientation : uint8_t { low, across, down, diagonal };

/// Where a band lies in a map of all coefficients, or of all blocks.
struct Grid {
  uint32_t origin = 0;
  uint32_t stride = 0;

  [[nodiscard]] uint32_t at(uint32_t x, uint32_t y) const { return origin + (y * stride) + x; }
};

struct Band {
  Size size;
  uint8_t channel = 0;
  uint8_t depth = 0;  ///< The transforms before the one that made it.
  Orientation orientation = Orientation::low;
  uint8_t generations = 0;  ///< Below it: 0, 1, or 2 for two or more.
  uint8_t children = 0;     ///< The band that they are in.
  uint8_t parent = 0;       ///< Likewise, unless it is a root.
  bool is_root = true;
  Grid grid;
  Size blocks;
  Grid block_grid;
  uint64_t step = 0;  ///< What a magnitude of 1 is worth, so that all bands' errors weigh alike.

  /// Edges run down the `across` band, and across the others. In a block, coefficients 0 and 1 lie
  /// along them, and so do 2 and 3.
  [[nodiscard]] bool is_turned() const { return orientation == Orientation::across; }
  [[nodiscard]] uint32_t column_of(uint32_t block, uint32_t i) const {
    return (2 * block) + (is_turned() ? i / 2 : i % 2);
  }
  [[nodiscard]] uint32_t row_of(uint32_t block, uint32_t i) const {
    return (2 * block) + (is_turned() ? i % 2 : i / 2);
  }
  /// In a word with a byte for each of them, those of the block's first or second row.
  [[nodiscard]] uint32_t bytes_of_row(uint32_t y) const {
    return is_turned() ? 0x00FF00FFU << (8 * (y % 2)) : 0xFFFFU << (16 * (y % 2));
  }
};

class Bands {
 public:
  explicit Bands(const ImageShape& shape);

  /// The number of that band, which must not be empty.
  [[nodiscard]] size_t find(size_t channel, uint32_t depth, Orientation orientation) const {
    return first_[depth][static_cast<size_t>(orientation)] + channel;
  }

  std::vector<Band> all;  ///< Coarsest first; at most 196.
  size_t map_size = 0;
  size_t block_map_size = 0;

 private:
  std::array<std::array<uint8_t, 4>, kMaxDepth + 1> first_{};
};

}  // namespace ptm::spiht
