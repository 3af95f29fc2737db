#pragma once

#include "formats/common/image.h"

namespace ptm {

/// As RGB (3 channels) or RGBA (4), at 8 or 16 bits. Grey is repeated; missing alpha is opaque.
Image converted(const Image& image, uint32_t channels, uint32_t bits);

/// `value` of `maximum`, as the nearest share of `new_maximum`.
constexpr uint32_t rescaled(uint32_t value, uint32_t maximum, uint32_t new_maximum) {
  return static_cast<uint32_t>(((uint64_t{value} * new_maximum) + (maximum / 2)) / maximum);
}

}  // namespace ptm
