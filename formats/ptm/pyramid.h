#pragma once

#include "formats/common/for_each.h"
#include "formats/common/image.h"

namespace ptm::lossless {

/// The next mip level: each sample is (a + b + c + d + 2) >> 2.
Image halve(const Image& image, ForEach for_each = for_each_in_turn);

/// The image and all its mip levels, largest first.
std::vector<Image> pyramid(Image image, ForEach for_each = for_each_in_turn);

}  // namespace ptm::lossless
