#pragma once

#include "formats/pmesh/history.h"

namespace ptm {

/// Why a mesh could not be made as small as was hoped.
enum class Stall : uint8_t { none, loose_parts, shape, crowded_vertices };

struct Simplified {
  pmesh::History history;
  Stall stall = Stall::none;
  uint32_t parts = 0;  ///< Of the source.
};

/// Collapses edges, the least texture deviation first, until about 1% of the triangles are left.
/// No collapse opens a crack or turns a triangle over. Holes, handles and loose parts go only
/// when they are smaller than the other detail that is going.
Simplified simplify(const pmesh::Layout& layout, pmesh::Surface surface);

}  // namespace ptm
