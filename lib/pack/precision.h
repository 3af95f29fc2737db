#pragma once

#include "formats/common/image.h"
#include "formats/common/material.h"
#include "formats/pmesh/quantise.h"

namespace ptm {

/// For that many steps in a texel of any of the material's textures, and at least 12.
uint8_t uv_bits_for(const Material& material, std::span<const ImageShape> textures,
                    double steps_per_texel);

/// A position grid of a millimetre or finer in a building, and UVs that shift by no more than an
/// eighth of a texel. `textures` has the shape of each.
pmesh::Precision precision_for(const Box& bounds, std::span<const Material> materials,
                               std::span<const ImageShape> textures);

}  // namespace ptm
