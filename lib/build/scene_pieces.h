#pragma once

#include "formats/pmesh/quantise.h"
#include "formats/scene/piece.h"
#include "lib/build/sheets.h"

namespace ptm {

/// The geometry of each cell, and then the shapes that they share. No level of one piece opens a
/// crack to any level of another.
std::vector<scene::Piece> make_pieces(const PlacedScene& placed, const Sheets& sheets,
                                      const Cells& cells, const pmesh::Precision& precision,
                                      Log& log);

}  // namespace ptm
