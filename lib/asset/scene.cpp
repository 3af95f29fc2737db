#include "lib/asset/scene.h"

#include <cmath>
#include <glm/ext/matrix_transform.hpp>
#include <glm/matrix.hpp>
#include <map>
#include <unordered_map>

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

std::vector<Mesh> flatten(const Scene& scene) {
  std::map<std::pair<uint32_t, Attributes>, Mesh> groups;
  for (const Instance& instance : scene.instances) {
    const Mesh& mesh = scene.meshes[instance.mesh];
    const auto [group, added] =
        groups.try_emplace({mesh.material, mesh.attributes}, Mesh{mesh.material, mesh.attributes});
    append_placed(mesh, instance.transform, scene.origin, group->second);
  }
  std::vector<Mesh> meshes;
  meshes.reserve(groups.size());
  for (auto& [key, mesh] : groups) meshes.push_back(std::move(mesh));
  return meshes;
}

void add_placed_meshes(Scene& scene, std::vector<Mesh> meshes) {
  for (Mesh& mesh : meshes) {
    scene.instances.push_back(
        {static_cast<uint32_t>(scene.meshes.size()), glm::translate(glm::dmat4(1), scene.origin)});
    scene.meshes.push_back(std::move(mesh));
  }
}

Mesh submesh(const Mesh& mesh, std::span<const Triangle> triangles) {
  Mesh part{mesh.material, mesh.attributes, {}, {triangles.begin(), triangles.end()}};
  std::unordered_map<uint32_t, uint32_t> renumbered(triangles.size());
  for (Triangle& triangle : part.triangles) {
    for (uint32_t& index : triangle) {
      const auto [entry, added] = renumbered.try_emplace(index, part.vertices.size());
      if (added) part.vertices.push_back(mesh.vertices[index]);
      index = entry->second;
    }
  }
  return part;
}

}  // namespace ptm
