#pragma once

#include "formats/common/image.h"
#include "formats/spiht/encode.h"
#include "lib/quality/curve.h"
#include "lib/quality/exposure.h"

namespace ptm {

/// A coded texture, and what its prefixes lose.
struct RatedTexture {
  Bytes file;
  ImageShape shape;
  std::array<uint8_t, 4> mean{};  ///< RGBA; what no bytes give.
  bool lossless = false;          ///< If so, only whole levels count.
  /// Mean squared, with samples from 0 to 1. From no bytes to all, and if lossless, at each level.
  std::vector<ErrorSample> errors;
  /// Likewise, what that adds to the error of the model's pictures. Empty if they do not show it.
  std::vector<ErrorSample> shown;

  /// How many of the first `bytes` a decoder can use.
  [[nodiscard]] uint64_t usable(uint64_t bytes) const;
};

/// `file` must have been made from `source`.
RatedTexture rate_lossless(const Image& source, Bytes file, const Exposure& exposure);
/// It must have been encoded with the exposure's emphasis.
RatedTexture rate_lossy(spiht::Encoded encoded, const Exposure& exposure);

}  // namespace ptm
