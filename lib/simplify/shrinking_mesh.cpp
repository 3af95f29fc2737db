#include "lib/simplify/shrinking_mesh.h"

#include <numeric>

namespace ptm {

ShrinkingMesh::ShrinkingMesh(pmesh::Surface whole)
    : surface(std::move(whole)),
      removed_(surface.triangle_count()),
      vertices_(surface.positions.size()),
      triangles_(surface.triangle_count()),
      stars_(surface.positions.size()),
      corners_(surface.vertex_of.size()) {
  std::iota(vertices_.begin(), vertices_.end(), 0);
  std::iota(triangles_.begin(), triangles_.end(), 0);
  settle();
}

void ShrinkingMesh::settle() {
  std::erase_if(triangles_, [&](uint32_t triangle) { return removed_[triangle]; });
  const auto for_each_corner = [&](const auto& visit) {
    for (const uint32_t triangle : triangles_) {
      for (uint32_t corner = 3 * triangle; corner < 3 * triangle + 3; ++corner)
        visit(corner, stars_[surface.vertex_of[corner]]);
    }
  };
  for (const uint32_t vertex : vertices_) stars_[vertex] = {};
  for_each_corner([](uint32_t /*corner*/, pmesh::Stretch& star) { ++star.end; });
  std::erase_if(vertices_, [&](uint32_t vertex) { return stars_[vertex].end == 0; });
  uint32_t begin = 0;
  for (const uint32_t vertex : vertices_) {
    const uint32_t size = stars_[vertex].end;
    stars_[vertex] = {begin, begin};
    begin += size;
  }
  for_each_corner([&](uint32_t corner, pmesh::Stretch& star) { corners_[star.end++] = corner; });
}

}  // namespace ptm
