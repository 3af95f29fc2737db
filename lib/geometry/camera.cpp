#include "lib/geometry/camera.h"

#include <algorithm>
#include <glm/ext/matrix_transform.hpp>

namespace ptm {

Camera::Camera(const Viewpoint& view, const glm::dvec3& origin, double aspect, double scene_size)
    : origin_(origin), eye_(view.eye - origin) {
  // So near that a camera by a wall does not look through it, into what its PVS leaves out.
  constexpr double kNearShare = 1e-6;
  const double zoom = 1 / std::tan(glm::radians(view.fov) / 2);
  glm::dmat4 projection(0);
  projection[0][0] = zoom / aspect;
  projection[1][1] = zoom;
  projection[2][3] = -1;
  // A power of two, so that rounding in a scene's size seldom moves it.
  projection[3][2] = near_ = std::exp2(std::floor(std::log2(scene_size * kNearShare)));
  const glm::dvec3 direction = view.target - view.eye;
  view_projection_ = projection * glm::lookAt(eye_, eye_ + direction, up_for(direction));
  const glm::mat4 rows = glm::transpose(view_projection_);
  sides_ = {rows[3] + rows[0], rows[3] - rows[0], rows[3] + rows[1], rows[3] - rows[1]};
}

bool Camera::may_see(const Box& box) const {
  return !box.empty() && std::ranges::all_of(sides_, [&](const glm::vec4& side) {
    const glm::vec3 normal(side);
    return glm::dot(normal, box.centre()) + (glm::dot(glm::abs(normal), box.size()) / 2) + side.w >=
           0;
  });
}

Opening opening_for(const Viewpoint& view, const glm::dvec3& origin, const Box& bounds) {
  const bool aims_at_centre =
      glm::distance(view.target - origin, glm::dvec3(bounds.centre())) < bounds.diagonal() / 100;
  return {view, bounds.diagonal(), aims_at_centre && !bounds.contains(view.eye - origin)};
}

Viewpoint overview(const Box& box, const glm::dvec3& origin) {
  constexpr double kFov = 45;
  const glm::dvec3 centre = origin + glm::dvec3(box.centre());
  // A pole reaches the edge of its bounding sphere, and needs a margin.
  const float width =
      std::max(box.diagonal(), 1.1F * std::max({box.size().x, box.size().y, box.size().z}));
  const double distance = width / 2 / std::sin(glm::radians(kFov) / 2);
  return {"overview", centre + (glm::normalize(glm::dvec3(0.4, 0.35, 1)) * distance), centre, kFov};
}

double focal_length(const Viewpoint& view, glm::uvec2 size) {
  return size.y / 2.0 / std::tan(glm::radians(view.fov) / 2);
}

}  // namespace ptm
