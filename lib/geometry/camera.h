#pragma once

#include <glm/mat4x4.hpp>

#include "formats/common/mesh.h"
#include "formats/common/viewpoint.h"

namespace ptm {

/// A viewpoint in a scene's own coordinates, which are relative to its origin.
class Camera {
 public:
  /// `scene_size` sets how near the near plane is.
  Camera(const Viewpoint& view, const glm::dvec3& origin, double aspect, double scene_size);

  [[nodiscard]] const glm::dvec3& eye() const { return eye_; }
  /// Depth runs from 1 at the near plane to 0 at infinity, which suits floats best.
  [[nodiscard]] const glm::mat4& view_projection() const { return view_projection_; }
  /// A depth is this, over the distance along the line of sight.
  [[nodiscard]] double near() const { return near_; }
  /// A plane in the source's coordinates, in these.
  [[nodiscard]] glm::vec4 relative_plane(const glm::dvec4& plane) const {
    return {glm::dvec3(plane), glm::dot(plane, glm::dvec4(origin_, 1))};
  }
  /// False only if the box is outside the frustum.
  [[nodiscard]] bool may_see(const Box& box) const;

 private:
  glm::dvec3 origin_;
  glm::dvec3 eye_;
  double near_ = 0;
  glm::mat4 view_projection_{1};
  std::array<glm::vec4, 4> sides_{};
};

/// How to start looking at something.
struct Opening {
  Viewpoint view;
  double size = 1;
  bool from_outside = false;  ///< To be orbited rather than walked through.
};

Opening opening_for(const Viewpoint& view, const glm::dvec3& origin, const Box& bounds);

/// From the front, a little above and to one side, with all of the box in the picture.
Viewpoint overview(const Box& box, const glm::dvec3& origin);

/// In pixels, for a picture of that size.
double focal_length(const Viewpoint& view, glm::uvec2 size);

}  // namespace ptm
