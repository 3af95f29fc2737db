#pragma once
// Older formats keep opacity in an image of its own; ours is the base colour's alpha.

#include "formats/common/image.h"
#include "formats/common/material.h"

namespace ptm {

/// `colour`, or white, with the alpha of `opacity`, or its brightness if it has no alpha.
Image with_opacity(const std::optional<Image>& colour, const Image& opacity);

/// A cut-out if nearly all of the alpha is 0 or full.
AlphaMode alpha_mode_for(const Image& image);

}  // namespace ptm
