#include "lib/impostor/projection.h"

#include <glm/geometric.hpp>

namespace ptm::impostor {

glm::dmat4 unprojection(const Reference& reference, const glm::dvec3& origin) {
  const auto& [view, size, depth_unit] = reference;
  const double focal = focal_length(view, size);
  const glm::dvec3 ahead = glm::normalize(view.target - view.eye);
  const glm::dvec3 right = glm::normalize(glm::cross(ahead, up_for(ahead))) / focal;
  const glm::dvec3 up = glm::cross(right, ahead);
  return {glm::dvec4(right, 0), glm::dvec4(up, 0),
          glm::dvec4(ahead - (right * (size.x / 2.0)) - (up * (size.y / 2.0)), 0),
          glm::dvec4(view.eye - origin, 1) * depth_unit};
}

}  // namespace ptm::impostor
