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

class Flattener {
 public:
  void add(const Mesh& mesh, const glm::dmat4& transform, const glm::dvec3& origin) {
    const auto [group, added] =
        groups_.try_emplace({mesh.material, mesh.attributes}, Mesh{mesh.material, mesh.attributes});
    append_placed(mesh, transform, origin, group->second);
  }

  std::vector<Mesh> meshes() && {
    std::vector<Mesh> meshes;
    meshes.reserve(groups_.size());
    for (auto& [key, mesh] : groups_) meshes.push_back(std::move(mesh));
    return meshes;
  }

 private:
  std::map<std::pair<uint32_t, Attributes>, Mesh> groups_;
};

/// Keeps the items that `references` point to, in their order, and renumbers the references.
template <class Item>
void keep_used(std::vector<Item>& items, const std::vector<uint32_t*>& references) {
  std::vector<bool> used(items.size());
  for (const uint32_t* reference : references) used.at(*reference) = true;
  std::vector<uint32_t> renumbered(items.size());
  std::vector<Item> kept;
  for (size_t i = 0; i < items.size(); ++i) {
    renumbered[i] = static_cast<uint32_t>(kept.size());
    if (used[i]) kept.push_back(std::move(items[i]));
  }
  for (uint32_t* reference : references) *reference = renumbered[*reference];
  items = std::move(kept);
}

}  // namespace

std::vector<Mesh> flatten(const Scene& scene) {
  Flattener flattener;
  for (const auto& [mesh, transform] : scene.instances)
    flattener.add(scene.meshes[mesh], transform, scene.origin);
  return std::move(flattener).meshes();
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

size_t triangle_count(std::span<const PlacedMeshes> placed) {
  size_t count = 0;
  for (const PlacedMeshes& group : placed) count += triangle_count(*group.meshes);
  return count;
}

void add_placed_meshes(Scene& scene, std::vector<Mesh> meshes) {
  for (Mesh& mesh : meshes) {
    scene.instances.push_back(
        {static_cast<uint32_t>(scene.meshes.size()), glm::translate(glm::dmat4(1), scene.origin)});
    scene.meshes.push_back(std::move(mesh));
  }
}

void drop_unused(Scene& scene) {
  std::vector<uint32_t*> references;
  references.reserve(scene.instances.size());
  for (Instance& instance : scene.instances) references.push_back(&instance.mesh);
  keep_used(scene.meshes, references);
  references.clear();
  for (Mesh& mesh : scene.meshes) references.push_back(&mesh.material);
  keep_used(scene.materials, references);
  references.clear();
  for (Material& material : scene.materials) {
    for (auto& use : material.textures) {
      if (use) references.push_back(&use->texture);
    }
  }
  keep_used(scene.textures, references);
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
