#pragma once

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/vec3.hpp>
#include <string>

#include "formats/common/limits.h"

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

/// Why no picture can be taken from it; empty if one can.
inline std::string_view camera_fault(const Viewpoint& view) {
  constexpr double kShortestGaze = 1e-15;
  if (!is_within_reach(view.eye) || !is_within_reach(view.target))
    return "a coordinate is NaN, infinite or beyond 1e15";
  const glm::dvec3 sides = glm::abs(view.target - view.eye);
  const double gaze = std::max({sides.x, sides.y, sides.z});
  if (gaze < kShortestGaze) return "the eye and the target are the same point";
  return view.fov > 0 && view.fov < 180 ? ""
                                        : "the field of view must be between 0 and 180 degrees";
}

/// Y, unless the camera looks straight up or down.
inline glm::dvec3 up_for(const glm::dvec3& direction) {
  const bool vertical = std::hypot(direction.x, direction.z) < 1e-6 * std::abs(direction.y);
  return vertical ? glm::dvec3(0, 0, -1) : glm::dvec3(0, 1, 0);
}

}  // namespace ptm
