#include "lib/geometry/placement.h"

#include <glm/matrix.hpp>

namespace ptm {
namespace {

void append_placed(const Mesh& mesh, const glm::dmat4& transform, const glm::dvec3& origin,
                   Mesh& out) {
  const glm::dmat3 linear(transform);
  const bool mirrored = glm::determinant(linear) < 0;
  // Cofactors turn normals as the inverse transpose does, and exist for a flattening scale too.
  const glm::dmat3 cofactors(glm::cross(linear[1], linear[2]), glm::cross(linear[2], linear[0]),
                             glm::cross(linear[0], linear[1]));
  const auto first = static_cast<uint32_t>(out.vertices.size());
  for (Vertex vertex : mesh.vertices) {
    vertex.position = linear * glm::dvec3(vertex.position) + (glm::dvec3(transform[3]) - origin);
    if (mesh.attributes.normals) {
      const glm::dvec3 normal = cofactors * glm::dvec3(vertex.normal) * (mirrored ? -1.0 : 1.0);
      vertex.normal = glm::length(normal) > 0 ? glm::normalize(normal) : glm::dvec3(0, 1, 0);
    }
    out.vertices.push_back(vertex);
  }
  for (auto [a, b, c] : mesh.triangles) {
    if (mirrored) std::swap(b, c);
    out.triangles.push_back({first + a, first + b, first + c});
  }
}

}  // namespace

void Flattener::add(const Mesh& mesh, const glm::dmat4& transform, const glm::dvec3& origin) {
  const auto [group, added] =
      groups_.try_emplace({mesh.material, mesh.attributes}, Mesh{mesh.material, mesh.attributes});
  append_placed(mesh, transform, origin, group->second);
}

std::vector<Mesh> Flattener::meshes() && {
  std::vector<Mesh> meshes;
  meshes.reserve(groups_.size());
  for (auto& [key, mesh] : groups_) meshes.push_back(std::move(mesh));
  return meshes;
}

std::vector<Mesh> flatten(std::span<const PlacedMeshes> placed) {
  Flattener flattener;
  for (const auto& [meshes, transform] : placed) {
    for (const Mesh& mesh : *meshes) flattener.add(mesh, transform, glm::dvec3(0));
  }
  return std::move(flattener).meshes();
}

Mesh transformed(const Mesh& mesh, const glm::dmat4& transform) {
  Mesh moved{mesh.material, mesh.attributes};
  append_placed(mesh, transform, glm::dvec3(0), moved);
  return moved;
}

Box transformed(const Box& box, const glm::mat4& transform) {
  if (box.empty()) return box;
  Box moved{transform[3], transform[3]};
  for (int axis = 0; axis < 3; ++axis) {
    const glm::vec3 a = glm::vec3(transform[axis]) * box.min[axis];
    const glm::vec3 b = glm::vec3(transform[axis]) * box.max[axis];
    moved = {moved.min + glm::min(a, b), moved.max + glm::max(a, b)};
  }
  return moved;
}

Box bounds_of(std::span<const PlacedMeshes> placed) {
  Box box;
  for (const auto& [meshes, transform] : placed)
    box.add(transformed(bounds_of(*meshes), transform));
  return box;
}

uint64_t triangle_count(std::span<const PlacedMeshes> placed) {
  uint64_t count = 0;
  for (const PlacedMeshes& group : placed) count += triangle_count(*group.meshes);
  return count;
}

}  // namespace ptm
