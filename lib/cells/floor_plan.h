#pragma once

#include <string>

#include "formats/cells/cells.h"
#include "lib/cells/soup.h"

namespace ptm {

/// An SVG of the walls and cells at the height of `point`, seen from above. With `shade_pvs`, the
/// point's cell and all that it may see are coloured. `point` is relative to the origin.
std::string floor_plan(const Soup& soup, const Cells& cells, const glm::dvec3& point,
                       bool shade_pvs);

}  // namespace ptm
