#pragma once
// A tile as its pixels, their differences, or their places in a palette, under Zstandard. This
// suits pictures with few colours, and runs that repeat at odd distances.

#include "formats/ptm/tiles.h"

namespace ptm::lossless {

/// Judges by a sample, at a small part of the cost of trying.
bool has_few_colours(const Image& level, const Tile& tile);

/// Empty where a quick trial shows that it will not be smaller than `size_to_beat`.
Bytes try_zstd_tile(const Image& level, const Tile& tile, size_t size_to_beat, uint32_t effort);

void decode_zstd_tile(ByteSpan bytes, const Tile& tile, Image& level);

}  // namespace ptm::lossless
