#pragma once

#include <algorithm>
#include <bit>
#include <glm/vec3.hpp>

#include "formats/common/material.h"

namespace ptm::solid {

/// The kernels may read and write this many items past the end of a list.
inline constexpr size_t kSlack = 16;

/// What a pixel needs of a solid texture, as OpenGL writes it.
struct Sample {
  static constexpr uint32_t kNone = 0;

  glm::vec3 position{0};   ///< Divided by the scale.
  uint16_t solid = kNone;  ///< Its material's number plus one.
  uint16_t footprint = 0;  ///< The upper half of a float: the pixel's width, likewise divided.

  static uint16_t footprint_for(float width) {
    return static_cast<uint16_t>(std::bit_cast<uint32_t>(width) >> 16);
  }
};
static_assert(sizeof(Sample) == 4 * sizeof(float));

/// From 0, the ground colour, to this, the grain's.
inline constexpr uint8_t kAllGrain = 254;

/// The samples of a picture, and where their mixes go. Both lists need kSlack.
struct Picture {
  std::span<const Sample> samples;
  std::span<uint8_t> mixes;
  size_t width = 0;
};

}  // namespace ptm::solid
