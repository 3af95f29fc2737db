#pragma once
// Putting meshes in their places.

#include <glm/mat4x4.hpp>
#include <map>
#include <memory>
#include <span>

#include "formats/common/mesh.h"

namespace ptm {

/// Meshes that may stand in other places too.
struct PlacedMeshes {
  std::shared_ptr<const std::vector<Mesh>> meshes;
  glm::mat4 transform{1};  ///< To the scene's origin.
};

/// Joins meshes into one for each material and set of attributes, in the order of the materials.
class Flattener {
 public:
  /// The result is relative to `origin`.
  void add(const Mesh& mesh, const glm::dmat4& transform, const glm::dvec3& origin);
  std::vector<Mesh> meshes() &&;

 private:
  std::map<std::pair<uint32_t, Attributes>, Mesh> groups_;
};

std::vector<Mesh> flatten(std::span<const PlacedMeshes> placed);

Mesh transformed(const Mesh& mesh, const glm::dmat4& transform);
/// A box around the moved one.
Box transformed(const Box& box, const glm::mat4& transform);
Box bounds_of(std::span<const PlacedMeshes> placed);
uint64_t triangle_count(std::span<const PlacedMeshes> placed);

}  // namespace ptm
