#pragma once
// Which cell each triangle travels with. No triangle is cut, so no cell is cracked.

#include "formats/cells/cells.h"
#include "lib/asset/repeats.h"
#include "lib/cells/welding.h"

namespace ptm {

/// More than this would make a cell refine in places that are far from the camera.
inline constexpr uint32_t kMostFacesTogether = 40'000;

/// A face goes to the cell that its front faces. An object that is small for `range` goes whole to
/// the cell at its centre, since a cut through it would be a seam that can never be simplified.
std::vector<uint16_t> owners_by_place(const Soup& soup, const Welding& welding,
                                      std::span<const Repeat> repeats, const CellTree& tree,
                                      double range);

/// Shares out every copy of an object as its first is, so that all can use the same pieces.
void cut_copies_alike(std::span<const Repeat> repeats, std::vector<uint16_t>& owners);

}  // namespace ptm
