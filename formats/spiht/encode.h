#pragma once

#include <optional>

#include "formats/common/used_samples.h"
#include "formats/spiht/emphasis.h"

namespace ptm::spiht {

inline constexpr double kDefaultPsnr = 44;

/// The file ends at whichever limit comes first, or sooner if nothing more can be said.
struct EncodeOptions {
  std::optional<double> psnr;
  std::optional<uint64_t> size;  ///< Of the whole file.
  bool raw_bits = false;         ///< Plain bits in place of arithmetic coding.
};

/// What is known of how an image will be shown.
struct Purpose {
  /// The file is then partial, and PSNR is taken over these. The others should be cheap to code.
  std::optional<UsedSamples> used;
  bool unit_normals = false;  ///< As in Colours. Blue should then be flat, and not used.
  Emphasis emphasis;
};

struct Encoded {
  struct Loss {
    uint64_t end;  ///< A length of the file's prefix.
    double
        error;  ///< Mean squared, with the emphasis, by the coefficients. Samples are from 0 to 1.
  };

  Bytes file;
  double psnr;               ///< Measured; at most kMaxPsnr.
  double first_psnr;         ///< Of no more than the header.
  std::vector<Loss> losses;  ///< From no bytes to all.
};

/// The file is longer than `options.size` only if that cannot hold the header.
Encoded encode(const Image& image, const EncodeOptions& options, const Purpose& purpose = {});

}  // namespace ptm::spiht
