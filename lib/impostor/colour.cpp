#include "lib/impostor/colour.h"

#include <glm/common.hpp>

#include "formats/spiht/v1/encoder.h"
#include "lib/base/parallel.h"
#include "lib/image/fill.h"

namespace ptm::impostor {
namespace {

/// Filtering reads a pixel beyond each leaf.
Mask pixels_under(std::span<const Leaf> leaves, glm::uvec2 size) {
  Mask covered;
  covered.reset(size);
  for (const auto& [region, depths] : leaves) {
    covered.fill({std::max(region.x0, 1U) - 1, std::max(region.y0, 1U) - 1,
                  std::min(region.x1 + 1, size.x), std::min(region.y1 + 1, size.y)},
                 1);
  }
  return covered;
}

struct Covered {
  Region bounds;
  size_t pixels = 0;
};

Covered covered_in(const Mask& mask, const Region& cell) {
  Covered covered;
  for (uint32_t y = cell.y0; y < cell.y1; ++y) {
    const std::string_view row = as_text({mask.row(y) + cell.x0, cell.width()});
    const size_t first = row.find('\1');
    if (first == std::string_view::npos) continue;
    covered.pixels += static_cast<size_t>(std::ranges::count(row, '\1'));
    covered.bounds.add({cell.x0 + static_cast<uint32_t>(first), y,
                        cell.x0 + static_cast<uint32_t>(row.rfind('\1')) + 1, y + 1});
  }
  return covered;
}

Image cut_out(const Shot& shot, const Mask& mask, const Region& region) {
  Image image = Image::blank({region.width(), region.height(), 3, 8});
  Bytes used;
  for (uint32_t y = 0; y < region.height(); ++y) {
    const auto* colours = shot.colours.row(region.y0 + y) + region.x0;
    const uint8_t* flags = mask.row(region.y0 + y) + region.x0;
    used.insert(used.end(), flags, flags + region.width());
    uint8_t* out = image.pixel(0, y);
    for (size_t x = 0; x < region.width(); ++x) std::memcpy(out + (3 * x), colours[x].data(), 3);
  }
  fill_unused(image, used);
  return image;
}

}  // namespace

std::vector<CodedTile> code_colour(const Shot& shot, std::span<const Leaf> leaves, double psnr) {
  constexpr uint32_t kTileSide = 256;
  const glm::uvec2 size = shot.colours.size;
  const glm::uvec2 counts = (size + kTileSide - 1U) / kTileSide;
  const Mask mask = pixels_under(leaves, size);
  std::vector<CodedTile> tiles(size_t{counts.x} * counts.y);
  parallel_for(tiles.size(), [&](size_t i) {
    const glm::uvec2 low = glm::uvec2(i % counts.x, i / counts.x) * kTileSide;
    const glm::uvec2 high = glm::min(low + kTileSide, size);
    const Covered covered = covered_in(mask, {low.x, low.y, high.x, high.y});
    if (covered.pixels == 0) return;
    Image rgb = cut_out(shot, mask, covered.bounds);
    // The gaps have next to no error, and must not make up for the rest.
    const double share = static_cast<double>(covered.pixels) / covered.bounds.area();
    spiht::v1::Stream stream =
        spiht::v1::encode(rgb, std::pow(10, -psnr / 10) * std::pow(share, 0.8), rgb.data.size());
    tiles[i] = {{covered.bounds, stream.coding, std::move(stream.bytes)}, std::move(rgb)};
  });
  std::erase_if(tiles, [](const CodedTile& coded) { return coded.rgb.data.empty(); });
  return tiles;
}

}  // namespace ptm::impostor
