#pragma once

#include "formats/cells/cells.h"
#include "lib/cells/welding.h"

namespace ptm {

/// Gives the triangles of neighbouring cells to one of them wherever that makes an average PVS take
/// fewer bytes: a piece of geometry has a price of its own, and so has each vertex that two share.
/// `weights` says how likely a camera is to be in each cell. Updates the owners and the PVSs.
void gather_owners(const Soup& soup, const Welding& welding, std::span<const double> weights,
                   double range, Cells& cells);

}  // namespace ptm
