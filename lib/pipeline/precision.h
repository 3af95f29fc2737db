#pragma once

#include "formats/common/image.h"
#include "formats/common/material.h"
#include "formats/scene/geometry.h"

namespace ptm {

/// For that many steps in a texel of any of the material's textures, and at least 12.
uint8_t uv_bits_for(const Material& material, std::span<const ImageShape> textures,
                    double steps_per_texel);

/// A position grid of a millimetre or finer in a building, and UVs that shift by no more than a
/// sixteenth of a texel. `textures` has the shape of each.
scene::Precision precision_for(const Box& bounds, std::span<const Material> materials,
                               std::span<const ImageShape> textures);

}  // namespace ptm
