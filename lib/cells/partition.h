#pragma once

#include "formats/cells/tree.h"
#include "lib/cells/soup.h"

namespace ptm {

/// Splits the space around the soup into at most `max_cells` convex cells, along its walls where
/// it has any. Cells are smaller where there are more `eyes`.
CellTree partition(const Soup& soup, std::vector<glm::dvec3> eyes, uint32_t max_cells);

}  // namespace ptm
