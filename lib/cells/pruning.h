#pragma once

#include "formats/cells/cells.h"

namespace ptm {

/// Joins the two halves of a cell again where they see much the same, and then the next most alike
/// until there are at most `max_cells`. `weights` says how likely a camera is to be in each cell.
/// Updates the tree and the owners, and leaves no links.
void prune_cells(std::span<const double> weights, uint32_t max_cells, Cells& cells);

}  // namespace ptm
