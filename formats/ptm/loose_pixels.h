#pragma once

#include "formats/common/image.h"

namespace ptm::lossless {

/// Calls `visit(x, y)`, in raster order, for each pixel outside the top left `width` × `height`.
template <class Visit>
void for_each_pixel_outside(const ImageShape& shape, size_t width, size_t height,
                            const Visit& visit) {
  for (size_t y = 0; y < shape.height; ++y) {
    for (size_t x = y < height ? width : 0; x < shape.width; ++x) visit(x, y);
  }
}

/// The pixels that no tile covers: an odd last row or column, or all of a level that is one pixel
/// wide or high. No bytes where there are none.
Bytes encode_loose_pixels(const Image& level, const Image& parent);
void decode_loose_pixels(ByteSpan bytes, const Image& parent, Image& level);

}  // namespace ptm::lossless
