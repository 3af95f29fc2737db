#pragma once

#include "lib/asset/scene.h"

namespace ptm {

/// An object that a scene has more than once: meshes that are always placed together.
struct Repeat {
  struct Copy {
    glm::dmat4 transform{1};  ///< To the scene's origin.
    /// For each triangle of the meshes, in order, its number among those of flatten().
    std::vector<uint32_t> triangles;
  };

  std::vector<Mesh> meshes;
  std::vector<Copy> copies;
};

/// An upper bound on how much it lengthens anything, which is exact unless it shears.
double stretch_of(const glm::dmat3& linear);
/// Likewise, on how much more it lengthens one direction than another.
double distortion_of(const glm::dmat3& linear);

/// Those that take fewer bytes as one object and its places. Meshes that are equal count as one.
std::vector<Repeat> repeats_of(const Scene& scene);

}  // namespace ptm
