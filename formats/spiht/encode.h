#pragma once

#include <optional>

#include "formats/common/image.h"

namespace ptm::spiht {

inline constexpr double kDefaultPsnr = 44;

/// The file ends at whichever limit comes first, or sooner if nothing more can be said.
struct EncodeOptions {
  std::optional<double> psnr;
  std::optional<uint64_t> size;  ///< Of the whole file.
  bool raw_bits = false;         ///< Plain bits in place of arithmetic coding.
};

struct Encoded {
  Bytes file;
  double psnr;  ///< Measured, over all samples; at most kMaxPsnr.
};

/// The file is longer than `options.size` only if that cannot hold the header.
Encoded encode(const Image& image, const EncodeOptions& options);

}  // namespace ptm::spiht
