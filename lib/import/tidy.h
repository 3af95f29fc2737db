#pragma once

#include "lib/asset/scene.h"

namespace ptm {

/// Refuses bad indices and numbers, drops triangles without area and all that nothing uses, mends
/// normals that have no length, and chooses the origin.
void tidy(Scene& scene);
/// Throws for a number that is not finite, and brings the others within their ranges.
void tidy(Material& m);
/// Likewise, and makes each normal a unit vector. It keeps every vertex and triangle.
void mend(Mesh& mesh);

bool has_area(const Mesh& mesh, const Triangle& triangle);

}  // namespace ptm
