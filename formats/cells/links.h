#pragma once

#include "formats/common/bytes.h"

namespace ptm {

/// How one cell relates to the others.
struct CellLinks {
  std::vector<uint32_t> neighbours;  ///< Those that it has an opening to, ascending.
  std::vector<uint32_t> pvs;         ///< Those whose triangles may be seen from it, ascending.
  /// Pixels that each of `pvs` covered. Empty until coverage has been sampled; not all zero after.
  std::vector<uint32_t> coverage;

  /// The average coverage hints, in the order of `pvs`. They sum to 1.
  [[nodiscard]] std::vector<double> ach() const;
  bool operator==(const CellLinks&) const = default;
};

void write_links(ByteWriter& out, const CellLinks& links);
CellLinks read_links(ByteReader& reader, uint32_t cell_count);

}  // namespace ptm
