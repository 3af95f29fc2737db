#pragma once

#include "formats/ptm/encode.h"
#include "formats/spiht/encode.h"
#include "lib/batch/batch.h"

namespace ptm {

std::vector<JobResult> encode_images(const Batch& batch, const lossless::EncodeOptions& options,
                                     Log& log);

/// With neither limit: the default quality, in no more bytes than a lossy source.
struct SpihtOptions {
  std::optional<double> bits_per_pixel;
  std::optional<double> psnr;
  bool raw_bits = false;

  [[nodiscard]] bool has_limit() const { return bits_per_pixel || psnr; }
};

/// The options must have a limit. Throws if that cannot be met.
spiht::Encoded encode_spiht(const Image& image, const SpihtOptions& options,
                            const spiht::Purpose& purpose = {});

std::vector<JobResult> encode_spiht_images(const Batch& batch, const SpihtOptions& options,
                                           Log& log);

}  // namespace ptm
