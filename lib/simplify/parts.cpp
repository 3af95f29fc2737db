#include "lib/simplify/parts.h"

#include <algorithm>

namespace ptm {

Parts::Parts(const ShrinkingMesh& mesh, std::span<const float> weights)
    : mesh_(mesh),
      areas_(mesh.surface.positions.size(), glm::vec2(1e-3F)),
      part_of_(areas_.size()),
      reached_(areas_.size()),
      taken_(mesh.triangles().size()) {
  for (const uint32_t triangle : mesh.triangles()) {
    const double area = glm::length(mesh.surface.area_normal(triangle));
    const double shown = area * (weights.empty() ? 1 : weights[triangle]);
    shown_area_ += shown;
    for (uint32_t i = 0; i < 3; ++i)
      areas_[mesh.surface.vertex_of[(3 * triangle) + i]] += glm::dvec2(area, shown) / 3.0;
  }
  settle();
}

void Parts::settle() {
  // Union-find, in which each vertex points to a lower one of its part.
  std::vector<uint32_t>& lower = part_of_;
  const auto lowest = [&](uint32_t vertex) {
    while (lower[vertex] != vertex) vertex = lower[vertex] = lower[lower[vertex]];
    return vertex;
  };
  for (const uint32_t vertex : mesh_.vertices()) lower[vertex] = vertex;
  for (const uint32_t triangle : mesh_.triangles()) {
    const uint32_t* corners = &mesh_.surface.vertex_of[size_t{3} * triangle];
    const std::array roots = {lowest(corners[0]), lowest(corners[1]), lowest(corners[2])};
    for (const uint32_t root : roots) lower[root] = std::ranges::min(roots);
  }
  parts_.clear();
  for (const uint32_t vertex : mesh_.vertices()) {
    const bool is_first = lower[vertex] == vertex;
    part_of_[vertex] = is_first ? static_cast<uint32_t>(parts_.size()) : part_of_[lower[vertex]];
    Part& part = is_first ? parts_.emplace_back(Part{vertex}) : parts_[part_of_[vertex]];
    part.triangles += static_cast<uint32_t>(mesh_.star(vertex).size());
    part.area += areas_[vertex].x;
    part.shown_area += areas_[vertex].y;
    part.bounds.add(mesh_.surface.positions[vertex]);
  }
  for (Part& part : parts_) part.triangles /= 3;
}

std::vector<uint32_t> Parts::take_triangles(const Part& part) {
  std::vector<uint32_t> triangles;
  std::vector<uint32_t> vertices = {part.vertex};
  reached_[vertices[0]] = true;
  for (size_t next = 0; next < vertices.size(); ++next) {
    for (const uint32_t corner : mesh_.star(vertices[next])) {
      if (taken_[corner / 3]) continue;
      taken_[corner / 3] = true;
      triangles.push_back(corner / 3);
      for (const uint32_t vertex : {mesh_.after(corner), mesh_.before(corner)}) {
        if (!reached_[vertex]) vertices.push_back(vertex);
        reached_[vertex] = true;
      }
    }
  }
  return triangles;
}

}  // namespace ptm
