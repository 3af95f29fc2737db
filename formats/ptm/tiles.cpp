#include "formats/ptm/tiles.h"

namespace ptm::lossless {
namespace {

/// Near-equal tiles, so that none is too small to pay for its model, in whole vectors.
uint32_t tile_side(uint32_t blocks) {
  return round_up(divide_up(blocks, divide_up(blocks, kMaxTileSide)), 32U);
}

}  // namespace

std::vector<Tile> tiles_of(const ImageShape& level) {
  const uint32_t columns = level.width / 2;
  const uint32_t rows = level.height / 2;
  if (columns == 0 || rows == 0) return {};
  const uint32_t width = tile_side(columns);
  const uint32_t height = tile_side(rows);
  std::vector<Tile> tiles;
  for (uint32_t y = 0; y < rows; y += height) {
    for (uint32_t x = 0; x < columns; x += width) {
      tiles.push_back({x, y, std::min(width, columns - x), std::min(height, rows - y)});
    }
  }
  return tiles;
}

}  // namespace ptm::lossless
