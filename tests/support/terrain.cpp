#include "tests/support/terrain.h"

#include <numeric>

#include "lib/base/parallel.h"
#include "lib/base/random.h"
#include "lib/image/write.h"
#include "tests/support/images.h"
#include "tests/support/shapes.h"

namespace ptm::test {
namespace {

/// The share of a chart's place in the atlas, on each side.
constexpr double kGutter = 1.0 / 32;

/// From about -1 to 1, with waves from `longest` down.
double waves(glm::dvec2 at, double longest, int octaves, double falloff) {
  double sum = 0;
  double height = 0.5;
  for (at /= longest; octaves-- > 0; height *= falloff) {
    sum += height * std::sin(at.x + 1) * std::sin(at.y + 2);
    at = {(1.7 * at.x) + (1.3 * at.y), (1.7 * at.y) - (1.3 * at.x)};
  }
  return sum;
}

/// `corners` are those of the charts on the ground, in the order of their places in the atlas.
Image atlas_of(const TerrainTile& tile, std::span<const glm::dvec2> corners) {
  Image atlas = Image::blank({tile.atlas, tile.atlas, 3, 8});
  parallel_for(tile.atlas, [&](size_t y) {
    for (size_t x = 0; x < tile.atlas; ++x) {
      const glm::dvec2 place = (glm::dvec2(x, y) + 0.5) * (double{1} * tile.charts / tile.atlas);
      const glm::uvec2 slot(place);
      const glm::dvec2 within = (glm::fract(place) - kGutter) / (1 - (2 * kGutter));
      const glm::dvec2 ground = corners[(slot.y * tile.charts) + slot.x] +
                                (within * TerrainTile::kSide / (1.0 * tile.charts));
      const glm::dvec3 colour = glm::dvec3(120, 135, 90) +
                                (glm::dvec3(70, 30, 50) * waves(ground, 5, 2, 0.7)) +
                                (40 * waves(ground, 0.4, 4, 0.8));
      for (int c = 0; c < 3; ++c) atlas.pixel(x, y)[c] = static_cast<uint8_t>(colour[c]);
    }
  });
  return atlas;
}

}  // namespace

double terrain_height(double x, double z) { return 6 * waves({x, z}, 12, 8, 0.45); }

Scene terrain_of(const TerrainTile& tile) {
  std::vector<uint32_t> order(size_t{tile.charts} * tile.charts);
  std::iota(order.begin(), order.end(), 0U);
  Random random(1);
  for (size_t i = order.size(); i > 1; --i) std::swap(order[i - 1], order[random.below(i)]);
  const double side = TerrainTile::kSide / tile.charts;
  std::vector<glm::dvec2> corners;
  Flattener all;
  for (const uint32_t number : order) {
    const glm::dvec2 slot(corners.size() % tile.charts, corners.size() / tile.charts);
    const glm::dvec2 first = glm::dvec2(tile.place) * (1.0 * tile.charts) +
                             glm::dvec2(number % tile.charts, number / tile.charts);
    corners.push_back(first * side);
    Mesh chart{.attributes = {.uv_sets = 1}};
    for (uint32_t i = 0, row = tile.quads + 1; i < row * row; ++i) {
      const glm::dvec2 within = glm::dvec2(i % row, i / row) / (1.0 * tile.quads);
      const glm::dvec2 ground = (first + within) * side;
      const glm::vec2 uv = (slot + kGutter + (within * (1 - (2 * kGutter)))) / (1.0 * tile.charts);
      chart.vertices.push_back(
          {.position = {ground.x, terrain_height(ground.x, ground.y), ground.y},
           .uv = {uv, glm::vec2(0)}});
      if (i % row == tile.quads || i / row == tile.quads) continue;
      chart.triangles.insert(chart.triangles.end(),
                             {{i, i + row, i + 1}, {i + 1, i + row, i + row + 1}});
    }
    all.add(chart, glm::dmat4(1), glm::dvec3(0));
  }
  Scene scene = scene_of(std::move(all).meshes());
  Image atlas = atlas_of(tile, corners);
  scene.textures = {
      {"atlas", tile.is_lossy ? jpeg_of(std::move(atlas)) : encode_png(atlas, PngEffort::fast)}};
  scene.materials[0].unlit = true;
  scene.materials[0].texture(TextureRole::base_color) = TextureUse();
  return scene;
}

}  // namespace ptm::test
