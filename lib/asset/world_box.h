#pragma once

#include <glm/mat4x4.hpp>

#include "formats/common/limits.h"
#include "formats/common/mesh.h"

namespace ptm {

/// Around placed meshes, in the source's coordinates.
struct WorldBox {
  /// Throws if that is out of reach.
  void add(const Box& box, const glm::dmat4& transform);
  /// What floats should be relative to: zero, unless the box is far from there for its size.
  [[nodiscard]] glm::dvec3 origin() const;

  glm::dvec3 least{kMaxCoordinate};
  glm::dvec3 most{-kMaxCoordinate};
};

}  // namespace ptm
