#pragma once

#include "formats/impostor/database.h"

namespace ptm::impostor {

/// A value for each pixel, with the bottom row first.
template <class Value>
struct PixelMap {
  void reset(glm::uvec2 new_size, Value value = {}) {
    size = new_size;
    values.assign(size_t{size.x} * size.y, value);
  }
  Value* row(size_t y) { return &values[y * size.x]; }
  [[nodiscard]] const Value* row(size_t y) const { return &values[y * size.x]; }
  void fill(const Region& region, Value value) {
    for (size_t y = region.y0; y < region.y1; ++y)
      std::fill_n(row(y) + region.x0, region.width(), value);
  }

  glm::uvec2 size{0};
  std::vector<Value> values;
};

/// 1 or 0.
using Mask = PixelMap<uint8_t>;

/// Between neighbouring pixels, a larger step than this share of the depth is an edge. The share is
/// of the depth plus the usual one, since a step far away never makes much parallax.
inline constexpr float kEdgeStep = 0.025F;

/// The scene as the server's own renderer has it.
struct Shot {
  Reference reference;
  PixelMap<std::array<uint8_t, 4>> colours;
  PixelMap<float> depths;  ///< Inverse, in multiples of the usual one.
  Mask edges;
};

/// How the impostors differ from the scene at one pixel.
struct Finding {
  static constexpr uint32_t kHole = 0;

  uint32_t leaf : 22;  ///< Its number plus one.
  uint32_t is_too_near : 1;
  uint32_t is_too_far : 1;
  uint32_t colour_error : 8;  ///< The root of the mean square over the channels.
};
static_assert(sizeof(Finding) == sizeof(uint32_t));

}  // namespace ptm::impostor
