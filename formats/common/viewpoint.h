#pragma once

#include <cmath>
#include <glm/vec3.hpp>
#include <string>

namespace ptm {

inline constexpr double kDefaultFov = 70;

/// A camera with Y up, in the source's coordinates.
struct Viewpoint {
  std::string name;
  glm::dvec3 eye{0};
  glm::dvec3 target{0, 0, -1};
  double fov = kDefaultFov;  ///< Vertical, in degrees.

  bool operator==(const Viewpoint&) const = default;
};

/// Y, unless the camera looks straight up or down.
inline glm::dvec3 up_for(const glm::dvec3& direction) {
  const bool vertical = std::hypot(direction.x, direction.z) < 1e-6 * std::abs(direction.y);
  return vertical ? glm::dvec3(0, 0, -1) : glm::dvec3(0, 1, 0);
}

}  // namespace ptm
