#pragma once

#include <cstdint>

namespace ptm {

/// Views from all around a model.
struct ViewSet {
  uint32_t count = 12;
  uint32_t seed = 0;     ///< Sets with different seeds share no view.
  uint32_t size = 512;   ///< Of each side of a picture.
  bool is_even = false;  ///< Otherwise most are from the side and a little above, as people look.
};

}  // namespace ptm
