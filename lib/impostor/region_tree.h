#pragma once
// The adaptive region tree: section 3.4 of Ghiletiuc, Färber and Brüderlin.

#include "lib/impostor/planes.h"

namespace ptm::impostor {

struct TreeLimits {
  size_t leaves = 1;
  double error = 0;  ///< A region with less is not split.
};

struct RegionTree {
  MeshDraft draft;
  double error = 0;  ///< The largest of a region that the limit on leaves kept from being split.
};

/// Covers the pixels that are needed, splitting where the error is largest first.
RegionTree grow_tree(const Planes& planes, glm::uvec2 size, const TreeLimits& limits);

}  // namespace ptm::impostor
