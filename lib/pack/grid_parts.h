#pragma once
// Puts all parts on their grids, as one surface.

#include "formats/model/manifest.h"
#include "formats/pmesh/quantise.h"
#include "lib/pack/parting.h"
#include "lib/simplify/usage.h"

namespace ptm {

/// The parts must have their frames and UV bits. Sets the poses of `usage`, whose size must be set.
pmesh::Quantised quantise_parts(const model::Manifest& manifest, std::span<SourcePart> sources,
                                uint8_t normal_bits, Usage& usage);

}  // namespace ptm
