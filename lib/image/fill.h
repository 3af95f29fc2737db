#pragma once

#include "formats/common/image.h"

namespace ptm {

/// Gives the pixels that are not used a smooth blend of those that are. That costs a wavelet few
/// bits, and lets no other colour into the mip levels. `used` has 1 or 0 for each pixel.
/// The next `levels_kept` mip levels stay about as they were, as far as filtering reads them.
void fill_unused(Image& image, ByteSpan used, uint32_t levels_kept = 0);

}  // namespace ptm
