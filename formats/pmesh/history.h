#pragma once
// How a surface was simplified, which is what the stream undoes.

#include "formats/pmesh/surface.h"

namespace ptm::pmesh {

/// Part of one of a round's lists.
struct Stretch {
  uint32_t begin = 0;
  uint32_t end = 0;
};

/// `child` was merged into `parent`.
struct Collapse {
  uint32_t child = 0;
  uint32_t parent = 0;
  Stretch moved;            ///< Of `corners`: the child's, in the triangles that stayed.
  Stretch removed;          ///< Of `corners`: the child's, in the triangles that went.
  uint32_t old_values = 0;  ///< Where in `values` the moved corners' begin, channel by channel.
  float deviation = 0;      ///< Squared texture deviation, in steps of the grid.
};

/// Triangles that were taken away whole.
struct Patch {
  std::vector<uint32_t> triangles;  ///< At most kMaxPatch.
  float deviation = 0;
};

/// Changes that can be undone in any order: no two share a triangle or a parent.
struct Round {
  std::vector<Patch> patches;
  std::vector<Collapse> collapses;
  std::vector<uint32_t> corners;
  std::vector<Value> values;
};

struct History {
  Surface surface;            ///< Each triangle as it was when it went.
  std::vector<Round> rounds;  ///< The last takes away the base mesh, in patches.
};

}  // namespace ptm::pmesh
