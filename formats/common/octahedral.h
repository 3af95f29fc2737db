#pragma once
// Unit vectors as two whole numbers from -limit to limit. The six axes come back exactly.

#include "formats/common/mesh.h"

namespace ptm {

/// Mirrors a point of the lower half of the octahedron out to the corners of the square, or back.
inline glm::vec2 octahedral_fold(const glm::vec2& p) {
  return (1.0F - glm::abs(glm::vec2(p.y, p.x))) * glm::vec2(p.x < 0 ? -1 : 1, p.y < 0 ? -1 : 1);
}

inline glm::ivec2 to_octahedral(const glm::vec3& normal, int limit) {
  const glm::vec2 p =
      glm::vec2(normal) / (std::abs(normal.x) + std::abs(normal.y) + std::abs(normal.z));
  return glm::round((normal.z < 0 ? octahedral_fold(p) : p) * static_cast<float>(limit));
}

inline glm::vec3 from_octahedral(const glm::ivec2& code, int limit) {
  const glm::vec2 p = glm::vec2(code) / static_cast<float>(limit);
  const float z = 1 - std::abs(p.x) - std::abs(p.y);
  return glm::normalize(glm::vec3(z < 0 ? octahedral_fold(p) : p, z));
}

}  // namespace ptm
