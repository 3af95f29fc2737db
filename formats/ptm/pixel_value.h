#pragma once
// Whole pixels as numbers, for finding equal ones.

#include "formats/common/image.h"

namespace ptm::lossless {

inline constexpr uint64_t kHashFactor = 0x9E3779B97F4A7C15;

template <size_t kPixelSize>
uint64_t pixel_value(const uint8_t* pixel) {
  uint64_t value = 0;
#pragma GCC unroll 8
  for (size_t i = 0; i < kPixelSize; ++i) value |= uint64_t{pixel[i]} << (8 * i);
  return value;
}

/// Calls `work` with the pixel size as a constant, so that loads and comparisons are inlined.
template <class Work>
auto with_pixel_size(const ImageShape& shape, const Work& work) {
  switch (shape.pixel_size()) {
    case 1:
      return work(std::integral_constant<size_t, 1>());
    case 2:
      return work(std::integral_constant<size_t, 2>());
    case 3:
      return work(std::integral_constant<size_t, 3>());
    case 4:
      return work(std::integral_constant<size_t, 4>());
    case 6:
      return work(std::integral_constant<size_t, 6>());
    default:
      return work(std::integral_constant<size_t, 8>());
  }
}

}  // namespace ptm::lossless
