#pragma once

#include "formats/ptm/encode.h"
#include "lib/pipeline/batch.h"

namespace ptm {

std::vector<JobResult> encode_images(std::span<const fs::path> inputs, const fs::path& output,
                                     const lossless::EncodeOptions& options, Log& log);

}  // namespace ptm
