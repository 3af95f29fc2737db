#include "lib/build/patches.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "formats/common/bytes.h"
#include "lib/base/disjoint_sets.h"

#define STB_RECT_PACK_IMPLEMENTATION
#include <stb/stb_rect_pack.h>

namespace ptm {
namespace {

/// Triangles that share a place in both the scene and the atlas are of one chart.
std::vector<std::vector<uint32_t>> charts_of(const AtlasUse& use) {
  const Mesh& mesh = *use.mesh;
  const auto place_of = [&](uint32_t index) {
    const Vertex& vertex = mesh.vertices[index];
    const glm::vec2& uv = vertex.uv[use.uv_set];
    return std::array{uv.x, uv.y, vertex.position.x, vertex.position.y, vertex.position.z};
  };
  std::vector<uint32_t> order(mesh.vertices.size());
  std::iota(order.begin(), order.end(), 0U);
  std::ranges::sort(order, {}, place_of);
  DisjointSets joined(order.size());
  for (size_t i = 1; i < order.size(); ++i) {
    if (place_of(order[i - 1]) == place_of(order[i])) joined.join(order[i - 1], order[i]);
  }
  for (const auto [a, b, c] : mesh.triangles) {
    joined.join(a, b);
    joined.join(a, c);
  }
  std::vector<std::vector<uint32_t>> charts;
  std::map<uint32_t, size_t> numbers;
  for (uint32_t triangle = 0; triangle < mesh.triangles.size(); ++triangle) {
    const auto [entry, is_new] =
        numbers.try_emplace(joined.find(mesh.triangles[triangle][0]), charts.size());
    if (is_new) charts.emplace_back();
    charts[entry->second].push_back(triangle);
  }
  return charts;
}

glm::dvec2 texel_at(const AtlasUse& use, uint32_t vertex) {
  return glm::dvec2(use.mesh->vertices[vertex].uv[use.uv_set]) * glm::dvec2(use.size);
}

/// A large patch shows at coarser mip levels, which reach further beyond its triangles.
Patch patch_around(std::vector<uint32_t> triangles, const AtlasUse& use) {
  constexpr double kSideInAlignments = 4;
  constexpr double kMostAlignment = 32;
  glm::dvec2 least(HUGE_VAL);
  glm::dvec2 most(-HUGE_VAL);
  Box bounds;
  for (const uint32_t triangle : triangles) {
    for (const uint32_t vertex : use.mesh->triangles[triangle]) {
      least = glm::min(least, texel_at(use, vertex));
      most = glm::max(most, texel_at(use, vertex));
      bounds.add(use.mesh->vertices[vertex].position);
    }
  }
  const double side = std::sqrt((most.x - least.x) * (most.y - least.y));
  const auto alignment = static_cast<int>(std::bit_floor(static_cast<uint32_t>(
      std::clamp<double>(side / kSideInAlignments, kPatchStep * use.coarsest, kMostAlignment))));
  const double step = alignment;
  const glm::ivec2 from = glm::floor((least / step) - 0.5) * step;
  const glm::ivec2 end = glm::ceil((most / step) + 0.5) * step;
  return {from, {}, end - from, alignment, bounds.centre(), std::move(triangles)};
}

/// No triangle is cut, so halves overlap, and long thin triangles can keep a patch whole.
void add_in_parts(Patch patch, const AtlasUse& use, std::vector<Patch>& patches) {
  constexpr double kMostGrowth = 1.4;
  constexpr double kWorthASeam = 128 * 128;
  const int axis = patch.size.x >= patch.size.y ? 0 : 1;
  const bool is_large = patch.size[axis] > kSheetSide;
  std::array<std::vector<uint32_t>, 2> sides;
  for (size_t i = 0; i < patch.triangles.size() && (is_large || patch.area() > kWorthASeam); ++i) {
    double sum = 0;
    for (const uint32_t vertex : use.mesh->triangles[patch.triangles[i]])
      sum += texel_at(use, vertex)[axis];
    sides[sum / 3 < patch.from[axis] + (patch.size[axis] / 2.0) ? 0 : 1].push_back(
        patch.triangles[i]);
  }
  if (!sides[0].empty() && !sides[1].empty()) {
    std::array halves = {patch_around(std::move(sides[0]), use),
                         patch_around(std::move(sides[1]), use)};
    if (halves[0].area() + halves[1].area() <
        (is_large ? kMostGrowth * patch.area() : patch.area() - kWorthASeam)) {
      for (Patch& half : halves) add_in_parts(std::move(half), use, patches);
      return;
    }
  }
  patches.push_back(std::move(patch));
}

/// Returns the size that they take. Those with the largest alignment go first, and all that a
/// patch rests on then has its alignment too.
glm::ivec2 pack_within(int width, std::vector<Patch>& patches) {
  std::map<int, std::vector<stbrp_rect>, std::greater<>> by_alignment;
  int height = 0;
  for (int id = 0; const Patch& patch : patches) {
    const glm::ivec2 size = patch.size / kPatchStep;
    by_alignment[patch.alignment].push_back({.id = id++, .w = size.x, .h = size.y});
    height += size.y;
  }
  const int columns = width / kPatchStep;
  std::vector<stbrp_node> nodes(static_cast<size_t>(columns));
  stbrp_context context{};
  stbrp_init_target(&context, columns, height + 1, nodes.data(), columns);
  glm::ivec2 size(0);
  for (auto& [alignment, rectangles] : by_alignment) {
    stbrp_pack_rects(&context, rectangles.data(), static_cast<int>(rectangles.size()));
    for (const stbrp_rect& rectangle : rectangles) {
      Patch& patch = patches[static_cast<size_t>(rectangle.id)];
      patch.to = glm::ivec2(rectangle.x, rectangle.y) * kPatchStep;
      size = glm::max(size, patch.to + patch.size);
    }
  }
  const int largest = by_alignment.begin()->first;
  return {round_up(size.x, largest), round_up(size.y, largest)};
}

}  // namespace

std::vector<Patch> patches_of(const AtlasUse& use) {
  std::vector<Patch> patches;
  for (std::vector<uint32_t>& chart : charts_of(use))
    add_in_parts(patch_around(std::move(chart), use), use, patches);
  return patches;
}

glm::ivec2 pack_patches(std::vector<Patch>& patches) {
  constexpr int kWidthStep = 64;
  double area = 0;
  int widest = 0;
  for (const Patch& patch : patches) {
    area += patch.area();
    widest = std::max(widest, patch.size.x);
  }
  const auto side = static_cast<int>(std::sqrt(area));
  const int least = round_up(std::max(widest, 2 * side / 3), kWidthStep);
  std::pair best(HUGE_VAL, least);
  for (int width = least; width <= std::max(least, 3 * side / 2); width += kWidthStep) {
    const glm::dvec2 size = pack_within(width, patches);
    best = std::min(best, {size.x * size.y, width});
  }
  return pack_within(best.second, patches);
}

}  // namespace ptm
