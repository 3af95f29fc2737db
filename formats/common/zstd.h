#pragma once

#include "formats/common/bytes.h"

namespace ptm {

/// One Zstandard frame that states its content size.
Bytes zstd_compress(ByteSpan bytes, int level);

/// Refuses a frame that claims more than `max_size` bytes before allocating for it.
Bytes zstd_decompress(ByteSpan frame, uint64_t max_size);

}  // namespace ptm
