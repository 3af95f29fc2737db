#pragma once
// Parts of a level that are copies of others, however far away and at any offset, as where a
// painting program has tiled a detail over a large map. The tiles leave them blank.

#include <vector>

#include "formats/common/image.h"

namespace ptm::lossless {

inline constexpr uint32_t kCellSide = 16;

/// Of the whole cells of a level, counted row by row.
struct CellCopy {
  uint32_t first;
  uint32_t count;
  int32_t dx;  ///< In pixels, from its source.
  int32_t dy;
};

using Copies = std::vector<CellCopy>;

/// Empty unless they are worth their bytes.
Copies find_copies(const Image& level);

/// Makes each of their blocks flat. Returns, for each cell, whether it is one of them.
std::vector<bool> blank_out(const Copies& copies, const Image& parent, Image& level);

void write_copies(ByteWriter& out, const Copies& copies);
Copies read_copies(ByteReader& reader, const ImageShape& level);
void apply_copies(const Copies& copies, Image& level);

}  // namespace ptm::lossless
