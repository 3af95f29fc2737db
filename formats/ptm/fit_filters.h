#pragma once

#include "formats/ptm/repeats.h"
#include "formats/ptm/tile_model.h"

namespace ptm::lossless {

/// Gives each coded channel of `model` the filters that suit a sample of the tile's rows.
template <class Lane>
void fit_filters(const Image& level, const Image& parent, const Tile& tile, const Repeats& repeats,
                 uint32_t effort, TileModel& model);

}  // namespace ptm::lossless
