#pragma once

#include <optional>
#include <string>

#include "formats/common/image.h"

namespace ptm {

/// Describes how the shapes differ, or the first sample that does; empty if nothing does.
std::optional<std::string> first_difference(const Image& expected, const Image& actual);

/// "512x512, RGB, 8 bits".
std::string describe(const ImageShape& shape);

}  // namespace ptm
