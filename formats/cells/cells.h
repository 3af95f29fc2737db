#pragma once
// The .cells file: a scene's partition and visibility. See SPEC.md beside this file.

#include "formats/cells/links.h"
#include "formats/cells/tree.h"
#include "formats/common/container.h"

namespace ptm {

inline constexpr Format kCellsFormat{"cells", "\x89PCL", 1, "TLO"};

struct Cells {
  glm::dvec3 origin{0};      ///< What the tree's coordinates are relative to.
  uint64_t fingerprint = 0;  ///< Of the triangles that this was made for.
  CellTree tree;
  std::vector<CellLinks> links;
  std::vector<uint16_t> owners;  ///< The cell of each triangle.

  [[nodiscard]] bool has_coverage() const { return !links.front().coverage.empty(); }
  [[nodiscard]] std::vector<uint32_t> triangle_counts() const;
  bool operator==(const Cells&) const = default;
};

Bytes encode_cells(const Cells& cells);
Cells decode_cells(ByteSpan file);

}  // namespace ptm
