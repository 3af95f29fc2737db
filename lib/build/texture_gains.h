#pragma once

#include "formats/scene/catalogue.h"
#include "formats/texture/texture.h"

namespace ptm {

/// Decodes the file as a client will, and measures what each level adds to the picture at each mip
/// level. Alpha counts only where it `shows`.
std::vector<scene::TextureLevel> measure_levels(ByteSpan file, const MipChain& truth,
                                                bool alpha_shows);

/// As RGBA.
std::array<uint8_t, 4> mean_colour(const MipChain& truth);

}  // namespace ptm
