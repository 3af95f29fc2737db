#pragma once

#include "formats/scene/geometry.h"

namespace ptm {

/// Throws unless `decoded` has each triangle of `source` once, in any order, with its material and
/// winding, and with every attribute within the rounding that `precision` allows.
void compare_meshes(const std::vector<Mesh>& source, const std::vector<Mesh>& decoded,
                    const scene::Precision& precision, const glm::dvec3& origin);

}  // namespace ptm
