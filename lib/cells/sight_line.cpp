#include "lib/cells/sight_line.h"

namespace ptm {

double SightLine::distance_to_edge(const glm::dvec3& direction) const {
  const Box& box = cells_.tree.bounds;
  double distance = std::numeric_limits<double>::max();
  for (int axis = 0; axis < 3; ++axis) {
    if (direction[axis] == 0) continue;
    const double edge = direction[axis] > 0 ? box.max[axis] : box.min[axis];
    distance = std::min(distance, (edge - eye_[axis]) / direction[axis]);
  }
  return distance;
}

bool SightLine::follow(const Gaze& gaze) {
  if (!cells_.tree.bounds.contains(gaze.eye) || gaze.eye == gaze.target) return false;
  eye_ = gaze.eye;
  direction_ = glm::normalize(gaze.target - gaze.eye);
  surfaces_.clear();

  const std::optional<Hit> behind = rays_.cast(eye_, -direction_);
  start_ = -(behind ? behind->distance : distance_to_edge(-direction_));
  end_ = first_obstacle_ = distance_to_edge(direction_);
  for (auto hit = rays_.cast(eye_, direction_); hit;
       hit = rays_.cast(eye_, direction_, hit->just_beyond())) {
    first_obstacle_ = std::min(first_obstacle_, hit->distance);
    if (!soup_.faces[hit->face].shows_along(direction_)) continue;
    surfaces_.push_back({hit->face, hit->distance, start_, hit->distance});
    if (soup_.faces[hit->face].opaque) {
      end_ = hit->distance;
      break;
    }
  }
  if (behind && soup_.faces[behind->face].shows_along(-direction_)) {
    surfaces_.push_back({behind->face, start_, start_, first_obstacle_ - tolerance_});
  }

  // A wall lies in a plane of the tree; the cell behind it must get nothing of this.
  start_ = std::min(0.0, start_ + (2 * tolerance_));
  end_ = std::max(0.0, end_ - (2 * tolerance_));
  cells_.tree.cells_along(point(start_), point(end_), crossings_);
  return true;
}

}  // namespace ptm
