#pragma once
// The main coding of a tile: linear prediction, then rANS.

#include "formats/ptm/repeats.h"

namespace ptm::lossless {

/// `repeats` is empty, or has a choice for each block.
Bytes encode_predicted_tile(const Image& level, const Image& parent, const Tile& tile,
                            const Repeats& repeats, uint32_t effort);

/// Fills the tile's pixels of `level`.
void decode_predicted_tile(ByteSpan bytes, const Image& parent, const Tile& tile, Image& level);

}  // namespace ptm::lossless
