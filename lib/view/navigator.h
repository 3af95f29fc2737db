#pragma once

#include "lib/view/content.h"

namespace ptm {

/// What the user did in one frame.
struct Steering {
  glm::dvec3 move{0};  ///< Right, up and forward, from -1 to 1.
  glm::dvec2 turn{0};  ///< Right and up, in radians.
  double zoom = 0;     ///< Clicks of the wheel.
  bool hurry = false;
};

/// Walks through a scene, or orbits a model.
Viewpoint steered(const Viewpoint& view, const Steering& steering, const Opening& opening,
                  double seconds);

}  // namespace ptm
