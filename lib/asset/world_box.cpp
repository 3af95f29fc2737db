#include "lib/asset/world_box.h"

#include "lib/base/error.h"

namespace ptm {

void WorldBox::add(const Box& box, const glm::dmat4& transform) {
  for (int corner = 0; corner < 8; ++corner) {
    const glm::bvec3 far_side(corner & 1, corner & 2, corner & 4);
    const glm::dvec3 point = transform * glm::dvec4(glm::mix(box.min, box.max, far_side), 1);
    if (!is_within_reach(point)) throw Error("a transform is NaN, infinite or beyond 1e15");
    least = glm::min(least, point);
    most = glm::max(most, point);
  }
}

glm::dvec3 WorldBox::origin() const {
  const glm::dvec3 centre = (least + most) / 2.0;
  return glm::length(centre) > glm::distance(least, most) ? glm::round(centre) : glm::dvec3(0);
}

}  // namespace ptm
