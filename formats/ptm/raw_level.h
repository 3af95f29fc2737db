#pragma once
// The paper's layout (section 4.3): remainders, then three samples of each block.

#include "formats/common/image.h"

namespace ptm::lossless {

uint64_t raw_level_size(const ImageShape& level);
void encode_raw_level(const Image& level, ByteWriter& out);
Image decode_raw_level(ByteSpan bytes, const Image& parent, const ImageShape& shape);

}  // namespace ptm::lossless
