#include "lib/simplify/rules.h"

#include <algorithm>

namespace ptm {

CollapseRules::CollapseRules(const ShrinkingMesh& mesh) : mesh_(mesh) {
  first_normals_.reserve(mesh.triangles().size());
  for (const uint32_t triangle : mesh.triangles()) {
    const glm::dvec3 normal = mesh.surface.area_normal(triangle);
    first_normals_.emplace_back(normal == glm::dvec3(0) ? normal : glm::normalize(normal));
  }
  facings_.resize(mesh.surface.positions.size());
  for (const uint32_t vertex : mesh.vertices()) {
    glm::vec3 mean(0);
    for (const uint32_t corner : mesh.star(vertex)) mean += first_normals_[corner / 3];
    mean /= static_cast<float>(mesh.star(vertex).size());
    facings_[vertex] = {mean, 2 * (1 - glm::length(mean))};
  }
}

/// The link condition of Dey et al., with borders and branching edges only shortened.
bool CollapseRules::keeps_topology(const Neighbourhood& around,
                                   const Neighbourhood::Edge& edge) const {
  if (edge.is_inner() && !std::ranges::all_of(around.edges, &Neighbourhood::Edge::is_inner))
    return false;
  const uint32_t parent = edge.vertex;
  thread_local pmesh::ShortList<uint32_t, pmesh::kMaxStar> tips;
  tips.clear();
  for (const Neighbourhood::Face& face : around.faces) {
    if (face.has(parent)) tips.push_back(face.opposite(parent));
  }
  const auto is_tip = [&](uint32_t vertex) {
    return std::ranges::find(tips, vertex) != tips.end();
  };
  for (const uint32_t corner : mesh_.star(parent)) {
    if (mesh_.reaches(corner, around.centre)) continue;
    const uint32_t from = mesh_.after(corner);
    const uint32_t to = mesh_.before(corner);
    for (const Neighbourhood::Edge& other : around.edges) {
      if ((other.vertex == from || other.vertex == to) && !is_tip(other.vertex)) return false;
    }
    if (is_tip(from) && is_tip(to) && std::ranges::any_of(around.faces, [&](const auto& face) {
          return face.has(from) && face.has(to);
        }))
      return false;
  }
  // No triangle may take the last edge between the parent and a tip with it.
  return std::ranges::all_of(tips, [&](uint32_t tip) {
    return std::ranges::any_of(
               around.faces,
               [&](const auto& face) { return face.has(tip) && !face.has(parent); }) ||
           std::ranges::any_of(mesh_.star(parent), [&](uint32_t corner) {
             return mesh_.reaches(corner, tip) && !mesh_.reaches(corner, around.centre);
           });
  });
}

float CollapseRules::agreement(const Triangle& vertices, const glm::vec3& unit_normal) const {
  float sum = 0;
  for (const uint32_t vertex : vertices)
    sum += glm::dot(unit_normal, facings_[vertex].normal) + facings_[vertex].slack;
  return sum / 3;
}

/// Small turns add up, so a triangle is also held to the way that it first faced, and to the way
/// that the source faces at its corners.
bool CollapseRules::keeps_side(const Neighbourhood& around, const Neighbourhood::Edge& edge,
                               const Neighbourhood::Face& face) const {
  constexpr float kLeastCosine = 0.25F;
  constexpr float kLeastAgreement = 0.33F;
  const glm::vec3 turned = face.normal_from(edge.offset);
  const glm::vec3& first = first_normals_[face.corner / 3];
  if (turned == glm::vec3(0)) return face.area == 0 && first == glm::vec3(0);
  const glm::vec3 normal = glm::normalize(turned);
  if (first != glm::vec3(0) && glm::dot(normal, first) <= kLeastCosine / 2) return false;
  const auto is_like = [&](const Neighbourhood::Face& other) {
    return glm::dot(normal, other.normal) > kLeastCosine * other.area;
  };
  if (face.area == 0) return std::ranges::any_of(around.faces, is_like);
  const float after = agreement({edge.vertex, face.from, face.to}, normal);
  return is_like(face) &&
         (after >= kLeastAgreement ||
          after >= agreement({around.centre, face.from, face.to}, face.normal / face.area));
}

bool CollapseRules::leaves_a_point(const Neighbourhood& around,
                                   const Neighbourhood::Edge& edge) const {
  if (around.faces.size() == edge.faces && mesh_.star(edge.vertex).size() == edge.faces)
    return true;
  return std::ranges::any_of(around.edges, [&](const Neighbourhood::Edge& other) {
    const std::span star = mesh_.star(other.vertex);
    return &other != &edge && star.size() == other.faces &&
           std::ranges::all_of(star,
                               [&](uint32_t corner) { return mesh_.reaches(corner, edge.vertex); });
  });
}

Ruling CollapseRules::ruling(const Neighbourhood& around, const Neighbourhood::Edge& edge) const {
  if (around.faces.size() + mesh_.star(edge.vertex).size() > pmesh::kMaxStar)
    return Ruling::too_crowded;
  for (const Neighbourhood::Face& face : around.faces) {
    if (!face.has(edge.vertex) && !keeps_side(around, edge, face)) return Ruling::turns_a_triangle;
  }
  if (keeps_topology(around, edge)) return Ruling::allowed;
  return leaves_a_point(around, edge) ? Ruling::leaves_a_point : Ruling::changes_topology;
}

}  // namespace ptm
