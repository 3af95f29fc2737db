#pragma once

#include "formats/common/image.h"
#include "lib/quality/curve.h"

namespace ptm {

/// A coded texture, and what its prefixes lose.
struct RatedTexture {
  Bytes file;
  ImageShape shape;
  std::array<uint8_t, 4> mean{};  ///< RGBA; what no bytes give.
  bool lossless = false;          ///< If so, only whole levels count.
  /// Mean squared, with samples from 0 to 1. From no bytes to all, and if lossless, at each level.
  std::vector<ErrorSample> errors;

  /// How many of the first `bytes` a decoder can use.
  [[nodiscard]] uint64_t usable(uint64_t bytes) const;
};

/// `file` must have been made from `source`.
RatedTexture rate_texture(const Image& source, Bytes file);

}  // namespace ptm
