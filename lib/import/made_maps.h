#pragma once
// glTF's kinds of map, made of those that other formats have.

#include "formats/common/image.h"
#include "formats/common/material.h"

namespace ptm {

/// `colour`, or white, with the alpha of `opacity`, or its brightness if it has no alpha.
Image with_opacity(const std::optional<Image>& colour, const Image& opacity);

/// A cut-out if nearly all of the alpha is 0 or full.
AlphaMode alpha_mode_for(const Image& image);

/// One channel of an image, or a constant where there is none.
struct Channel {
  const Image* image = nullptr;
  uint32_t number = 0;  ///< Of red, green, blue and alpha.
  float scale = 1;
  bool is_inverted = false;  ///< After it is scaled.
};

/// With those as its green and its blue, at the larger one's size.
Image metallic_roughness_of(const Channel& roughness, const Channel& metalness);

/// Whether it has heights, and not normals, which are bluish.
bool is_height_map(const Image& image);

/// No format says how high white is. Here it is 1/128 of the width, and at least four texels.
Image normals_of(const Image& heights);

}  // namespace ptm
