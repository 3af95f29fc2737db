#include "lib/impostor/colour.h"

#include <glm/common.hpp>
#include <glm/vec4.hpp>

#include "formats/spiht/stream_encoder.h"
#include "lib/base/parallel.h"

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

/// Colours times their weight, and the weight.
using Weighted = PixelMap<glm::vec4>;

/// Gives the pixels without weight a smooth blend of the others, which costs the wavelet few bits.
void fill_gaps(Weighted& map) {
  if (map.values.size() == 1) {
    map.values[0] /= map.values[0].w;
    return;
  }
  Weighted half;
  half.reset((map.size + 1U) / 2U, glm::vec4(0));
  for (uint32_t y = 0; y < map.size.y; ++y) {
    for (uint32_t x = 0; x < map.size.x; ++x) half.row(y / 2)[x / 2] += map.row(y)[x];
  }
  fill_gaps(half);
  const auto beside = [](uint32_t at, uint32_t count) {
    return at % 2 == 0 ? std::max(at / 2, 1U) - 1 : std::min((at / 2) + 1, count - 1);
  };
  for (uint32_t y = 0; y < map.size.y; ++y) {
    const glm::vec4* near = half.row(y / 2);
    const glm::vec4* far = half.row(beside(y, half.size.y));
    for (uint32_t x = 0; x < map.size.x; ++x) {
      glm::vec4& value = map.row(y)[x];
      const uint32_t other = beside(x, half.size.x);
      value =
          value.w > 0
              ? value / value.w
              : ((9.0F * near[x / 2]) + (3.0F * (near[other] + far[x / 2])) + far[other]) / 16.0F;
    }
  }
}

Image cut_out(const Shot& shot, const Mask& mask, const Covered& covered) {
  const Region& region = covered.bounds;
  Image image = Image::blank({region.width(), region.height(), 3, 8});
  const bool has_gaps = covered.pixels < region.area();
  Weighted half;
  half.reset(has_gaps ? glm::uvec2(region.width() + 1, region.height() + 1) / 2U : glm::uvec2(0),
             glm::vec4(0));
  for (uint32_t y = 0; y < region.height(); ++y) {
    const auto* colours = shot.colours.row(region.y0 + y) + region.x0;
    const uint8_t* flags = mask.row(region.y0 + y) + region.x0;
    uint8_t* out = image.pixel(0, y);
    for (size_t x = 0; x < region.width(); ++x) {
      std::memcpy(out + (3 * x), colours[x].data(), 3);
      if (has_gaps && flags[x] != 0)
        half.row(y / 2)[x / 2] += glm::vec4(colours[x][0], colours[x][1], colours[x][2], 1);
    }
  }
  if (!has_gaps) return image;
  fill_gaps(half);
  for (uint32_t y = 0; y < region.height(); ++y) {
    const uint8_t* flags = mask.row(region.y0 + y) + region.x0;
    uint8_t* out = image.pixel(0, y);
    for (size_t x = 0; x < region.width(); ++x) {
      if (flags[x] != 0) continue;
      const glm::vec<3, uint8_t> colour(half.row(y / 2)[x / 2] + 0.5F);
      std::memcpy(out + (3 * x), &colour, 3);
    }
  }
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
    Image rgb = cut_out(shot, mask, covered);
    // The gaps have next to no error, and must not make up for the rest.
    const double share = static_cast<double>(covered.pixels) / covered.bounds.area();
    spiht::StreamEncoder encoder(rgb, false);
    const size_t length =
        encoder.length_for(0, std::pow(10, -psnr / 10) * std::pow(share, 0.8), rgb.data.size());
    tiles[i] = {{covered.bounds, encoder.coding(), encoder.stream(length)}, std::move(rgb)};
  });
  std::erase_if(tiles, [](const CodedTile& coded) { return coded.rgb.data.empty(); });
  return tiles;
}

}  // namespace ptm::impostor
