#pragma once

#include "formats/spiht/picture.h"
#include "formats/spiht/v1/block_list.h"
#include "formats/spiht/v1/trees.h"

namespace ptm::spiht::v1 {

/// An entry of the list of significant pixels.
struct Significant {
  Place place;
  bool negative = false;
  uint8_t plane = 0;       ///< The last that is known.
  uint32_t magnitude = 0;  ///< Its bits down to that plane.

  [[nodiscard]] uint64_t estimate() const { return Coding::estimate(magnitude, plane); }
};

/// Sorts the values of those that a mip level needs by their rows, and keeps them.
BandRows sorted_rows(const BlockList<Significant>& coefficients, const Bands& bands,
                     uint32_t level);

}  // namespace ptm::spiht::v1
