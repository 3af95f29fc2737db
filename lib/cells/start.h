#pragma once

#include "formats/common/viewpoint.h"
#include "lib/cells/soup.h"

namespace ptm {

/// For a scene without cameras: at eye height in a roomy place, looking down its longest view.
/// Where there is nowhere to stand, an overview from outside.
Viewpoint start_viewpoint(const Soup& soup, const glm::dvec3& origin);

/// Whether it is a thing to look at, and not a place to stand in: much of it shows from outside.
bool is_object(const Soup& soup);

}  // namespace ptm
