#pragma once

#include <optional>

#include "formats/common/used_samples.h"

namespace ptm {

struct TextureCheck {
  ImageShape shape;
  std::optional<double> psnr;  ///< Of a lossy texture: measured, or without a source, as it states.
};

/// Throws unless the file is whole and decodes. A lossless one must equal `source`, and each of its
/// levels be the box filter of the one below. A lossy one must be as near to it as it states,
/// over the samples that are used.
TextureCheck verify_texture(ByteSpan file, const std::optional<Image>& source,
                            const std::optional<UsedSamples>& used = {});

/// Whether it keeps only what its model uses, and is to be compared with that.
bool is_partial_texture(ByteSpan file);

}  // namespace ptm
