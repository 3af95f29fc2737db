#pragma once

#include <span>

#include "formats/common/material.h"
#include "formats/common/mesh.h"

namespace ptm {

/// A triangle, with all of its material that bears on visibility.
struct Face {
  std::array<glm::vec3, 3> corners;
  bool opaque;  ///< Blended and cut-out surfaces hide nothing.
  bool two_sided;

  /// Twice the area, along the normal.
  [[nodiscard]] glm::dvec3 area_normal() const {
    const glm::dvec3 first = corners[0];
    return glm::cross(glm::dvec3(corners[1]) - first, glm::dvec3(corners[2]) - first);
  }
  [[nodiscard]] glm::dvec3 centre() const {
    return (glm::dvec3(corners[0]) + glm::dvec3(corners[1]) + glm::dvec3(corners[2])) / 3.0;
  }
  /// Just in front of it, so that a face in a splitting plane counts for the cell that it faces.
  [[nodiscard]] glm::dvec3 anchor(double tolerance) const {
    const glm::dvec3 normal = area_normal();
    return centre() + (normal == glm::dvec3(0) ? normal : glm::normalize(normal) * (2 * tolerance));
  }
  [[nodiscard]] bool shows_along(const glm::dvec3& direction) const {
    return two_sided || glm::dot(area_normal(), direction) < 0;
  }
};

/// The triangles of flattened meshes, in order.
struct Soup {
  Soup(const std::vector<Mesh>& meshes, std::span<const Material> materials);

  /// Changes whenever anything that visibility depends on does.
  [[nodiscard]] uint64_t fingerprint() const;
  /// Distances below this are lost in rounding.
  [[nodiscard]] double tolerance() const;

  std::vector<Face> faces;
  Box bounds;
};

}  // namespace ptm
