#pragma once

#include "formats/common/for_each.h"
#include "formats/common/image.h"

namespace ptm::lossless {

inline constexpr uint32_t kMaxEffort = 3;

struct EncodeOptions {
  bool raw = false;  ///< The paper's uncompressed layout.
  /// Up to kMaxEffort. More is smaller and slower. 0 writes version 1.
  uint32_t effort = 1;
};

/// The bytes depend on the image and the options alone. Takes the image so as to free each level
/// once it is coded.
Bytes encode(Image image, const EncodeOptions& options = {}, ForEach for_each = for_each_in_turn);

}  // namespace ptm::lossless
