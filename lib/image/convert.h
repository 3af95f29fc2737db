#pragma once

#include "formats/common/image.h"

namespace ptm {

/// As RGB (3 channels) or RGBA (4), at 8 or 16 bits. Grey is repeated; missing alpha is opaque.
Image converted(const Image& image, uint32_t channels, uint32_t bits);

}  // namespace ptm
