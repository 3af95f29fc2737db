#pragma once

#include <optional>

#include "formats/common/image.h"

namespace ptm {

/// Throws unless the file is whole, each level is the box filter of the one below, and the largest
/// equals `source` where there is one. Returns the shape.
ImageShape verify_texture(ByteSpan file, const std::optional<Image>& source);

}  // namespace ptm
