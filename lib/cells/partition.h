#pragma once

#include "formats/cells/tree.h"
#include "lib/cells/soup.h"

namespace ptm {

/// Splits the space around the soup into at most `max_cells` convex cells, along its walls where
/// it has any.
CellTree partition(const Soup& soup, uint32_t max_cells);

/// Each triangle belongs whole to the cell that its front faces, so no cell is cut or cracked.
std::vector<uint16_t> owners_of(const Soup& soup, const CellTree& tree);

}  // namespace ptm
