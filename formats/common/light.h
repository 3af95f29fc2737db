#pragma once

#include <glm/vec3.hpp>
#include <string>

namespace ptm {

/// In the source's coordinates, with Y up.
struct Light {
  std::string gltf;  ///< Its JSON object, as in KHR_lights_punctual.
  glm::dvec3 position{0};
  glm::dvec3 direction{0, 0, -1};

  bool operator==(const Light&) const = default;
};

}  // namespace ptm
