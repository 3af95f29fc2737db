#pragma once

#include <glm/mat4x4.hpp>

#include "formats/impostor/database.h"
#include "lib/geometry/camera.h"

namespace ptm::impostor {

/// Takes an impostor's (x, y, 1, depth), with x and y in pixels, to the scene, relative to
/// `origin`. The result is homogeneous, so that the sky is like any other point.
glm::dmat4 unprojection(const Reference& reference, const glm::dvec3& origin);

}  // namespace ptm::impostor
