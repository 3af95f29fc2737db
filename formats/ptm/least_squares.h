#pragma once

#include "formats/ptm/moments.h"
#include "formats/ptm/tile_model.h"

namespace ptm::lossless {

enum class Sign : uint8_t { any, positive };

/// The filter of each plane, from the moments of `taps`. `blocks` is how many blocks will be coded
/// with them, which decides how finely their weights are worth storing.
PlaneFilters solve_filters(Moments moments, const TapList& taps, size_t blocks, Sign sign);

}  // namespace ptm::lossless
