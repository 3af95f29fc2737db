#pragma once

#include "formats/spiht/colours.h"

namespace ptm::spiht {

/// An entry of the list of significant pixels.
struct Significant {
  Place place;
  bool negative = false;
  uint8_t plane = 0;       ///< The last that is known.
  uint32_t magnitude = 0;  ///< Its bits down to that plane.

  static constexpr int kEstimateBits = 5;
  /// Below the middle of what is possible, since small values are commoner.
  [[nodiscard]] uint64_t estimate() const {
    return ((uint64_t{magnitude} << kEstimateBits) + (magnitude == 1 ? 13 : 15)) << plane;
  }
};

/// The picture that these coefficients make, at the size of a mip level.
Image reconstruct(std::span<const Significant> coefficients, const Bands& bands,
                  const Colours& colours, const ImageShape& shape, uint32_t level);

}  // namespace ptm::spiht
