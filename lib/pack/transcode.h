#pragma once

#include "formats/common/image.h"

namespace ptm {

/// A texture that looks like `image` and is no larger than `source`, the file that it came from.
/// That is SPIHT, or for flat art, which suits a PNG better than a wavelet, perhaps PTM. It is
/// larger only where neither would look right otherwise.
Bytes transcode_texture(const Image& image, ByteSpan source, bool raw_bits, double extra_psnr = 0);

}  // namespace ptm
