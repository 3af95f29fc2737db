#pragma once

#include "lib/asset/scene.h"

namespace ptm {

/// Refuses bad indices and numbers, drops triangles without area and all that nothing uses, mends
/// normals that have no length, and chooses the origin.
void tidy(Scene& scene);

}  // namespace ptm
