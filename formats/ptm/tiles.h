#pragma once

#include <vector>

#include "formats/common/image.h"

namespace ptm::lossless {

inline constexpr uint32_t kMaxTileSide = 256;

/// A rectangle of 2×2 blocks; its coordinates are those of the parent level's pixels.
struct Tile {
  uint32_t x;
  uint32_t y;
  uint32_t width;
  uint32_t height;

  [[nodiscard]] size_t block_count() const { return size_t{width} * height; }
};

/// Covers the whole blocks of a level, row by row.
std::vector<Tile> tiles_of(const ImageShape& level);

}  // namespace ptm::lossless
