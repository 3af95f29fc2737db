#pragma once

#include "lib/base/random.h"
#include "lib/cells/rays.h"
#include "lib/cells/soup.h"

namespace ptm {

/// Where cameras are likely to be: in front of surfaces, and mostly above floors. A level's box is
/// chiefly the void around it, so volume would be a poor guide. Fewer than `count` may be found.
std::vector<glm::dvec3> likely_eyes(const Soup& soup, const RayCaster& rays, double range,
                                    size_t count, Random& random);

/// How far a camera usually is from what it sees. It stands in for the units, which are unknown.
double usual_range(const Soup& soup, const RayCaster& rays);

}  // namespace ptm
