#pragma once

#include <cmath>

#include "formats/pmesh/history.h"
#include "lib/simplify/usage.h"

namespace ptm {

/// Why a mesh could not be made as small as was hoped.
enum class Stall : uint8_t { none, loose_parts, shape, crowded_vertices };

struct Simplified {
  pmesh::History history;
  Stall stall = Stall::none;
  uint32_t parts = 0;  ///< Of the source.
};

enum class Freedom : uint8_t {
  free,
  along_its_border,  ///< It may go only where its border runs straight on.
  pinned,
};

/// For a mesh that is one piece of a scene.
struct SimplifyLimits {
  std::vector<Freedom> freedoms;  ///< By vertex, or empty.
  float most_shift = HUGE_VALF;   ///< About how far one step may move the surface, on the grid.
  bool counts_shading = false;    ///< In the history's deviations, as a shift that shows as much.
};

/// Collapses edges, the least texture deviation first, until about 1% of the triangles are left.
/// No collapse opens a crack or turns a triangle over. Holes, handles and loose parts go only
/// when they are smaller than the other detail that is going.
Simplified simplify(const pmesh::Layout& layout, pmesh::Surface surface, SimplifyLimits limits = {},
                    const Usage& usage = {});

}  // namespace ptm
