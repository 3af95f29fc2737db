#pragma once
// How much of each triangle of a model can be seen from outside it.

#include <glm/mat4x4.hpp>

#include "formats/common/material.h"
#include "formats/common/mesh.h"

namespace ptm {

/// Triangles, with all their copies. More would take more memory than simplifying does.
inline constexpr uint64_t kMostOccluders = 4'000'000;

/// A mesh in its own space, and where it shows.
struct MeshCopies {
  const Mesh* mesh = nullptr;
  std::vector<glm::dmat4> transforms;
  std::vector<const Material*> materials;  ///< With those of its variants.
};

/// From 0 to 1, for each triangle through all the meshes: the share of the lines of sight to it
/// that nothing blocks. It is 1 for a mesh without copies. Empty if the copies have too many
/// triangles.
std::vector<float> visible_shares(std::span<const MeshCopies> meshes);

}  // namespace ptm
