#pragma once
// Other codecs, on one thread, for 8-bit images. Those without grey take and give it as RGB.

#include "formats/common/image.h"

namespace ptm::bench {

Bytes encode_qoi(const Image& image);
Image decode_qoi(ByteSpan file);
/// Without the copy into an Image, for timing.
void run_qoi_decoder(ByteSpan file);

/// Lossless, at the default effort, keeping colour under zero alpha.
Bytes encode_lossless_webp(const Image& image);

Bytes encode_lossless_jxl(const Image& image, int effort);
Image decode_jxl(ByteSpan file);

/// A bare JPEG 2000 codestream: reversible, or with `bytes` as the 9/7 wavelet in about that many.
Bytes encode_j2k(const Image& image, size_t bytes = 0);
Image decode_j2k(ByteSpan file);

}  // namespace ptm::bench
