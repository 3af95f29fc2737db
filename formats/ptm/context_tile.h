#pragma once
// A tile coded pixel by pixel, by guesses from what came before. This suits hard edges, few colours
// and channels that follow from one another, and takes ten times as long as prediction. It is only
// for 8-bit samples.

#include "formats/ptm/tiles.h"

namespace ptm::lossless {

/// A rough size, from a sample of the tile, at a small part of the cost of trying.
size_t estimate_context_tile(const Image& level, const Tile& tile);

Bytes encode_context_tile(const Image& level, const Image& parent, const Tile& tile);

/// Fills the tile's pixels of `level`.
void decode_context_tile(ByteSpan bytes, const Image& parent, const Tile& tile, Image& level);

}  // namespace ptm::lossless
