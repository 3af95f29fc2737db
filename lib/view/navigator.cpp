#include "lib/view/navigator.h"

#include <algorithm>

namespace ptm {

Viewpoint steered(const Viewpoint& view, const Steering& steering, const Opening& opening,
                  double seconds) {
  constexpr double kSteepest = 1.5;
  constexpr double kSecondsToCross = 20;
  constexpr double kHurry = 4;
  constexpr double kZoomPerClick = 0.9;
  // Untouched, so that the client can tell that the camera rests.
  if (steering.move == glm::dvec3(0) && steering.turn == glm::dvec2(0) && steering.zoom == 0)
    return view;

  const double distance = glm::distance(view.eye, view.target);
  const glm::dvec3 was = (view.target - view.eye) / distance;
  const double yaw = std::atan2(was.x, -was.z) + steering.turn.x;
  const double pitch =
      std::clamp(std::asin(std::clamp(was.y, -1.0, 1.0)) + steering.turn.y, -kSteepest, kSteepest);
  const glm::dvec3 ahead(std::sin(yaw), 0, -std::cos(yaw));
  const glm::dvec3 up(0, 1, 0);
  const glm::dvec3 direction = (ahead * std::cos(pitch)) + (up * std::sin(pitch));

  const double stride = opening.size / kSecondsToCross * (steering.hurry ? kHurry : 1);
  const glm::dvec3 step =
      glm::dmat3(glm::cross(ahead, up), up, ahead) * steering.move * (stride * seconds);
  Viewpoint next = view;
  if (opening.from_outside) {
    next.target += step;
    next.eye =
        next.target - (direction * std::clamp(distance * std::pow(kZoomPerClick, steering.zoom),
                                              opening.size / 1000, opening.size * 1000));
  } else {
    next.eye += step + (direction * (steering.zoom * stride / 4));
    next.target = next.eye + (direction * distance);
  }
  return next;
}

}  // namespace ptm
