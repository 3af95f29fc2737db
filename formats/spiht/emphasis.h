#pragma once
// Where in an image errors matter, for an encoder to send that first.

#include "formats/spiht/coding.h"

namespace ptm::spiht {

using ChannelWeights = std::array<double, kMaxChannels>;
inline constexpr ChannelWeights kEqualWeights = {1, 1, 1, 1};

/// A squared error weighs the product of what its channel, its depth and its cell say.
struct Emphasis {
  /// As for Leads: 16 or fewer along the longer side, of 32 pixels or more.
  static uint8_t depths_in_cells(const ImageShape& shape) {
    return static_cast<uint8_t>(std::max(depth_of(shape), 9U) - 5);
  }
  static uint32_t cell_side(const ImageShape& shape) { return 2U << depths_in_cells(shape); }
  static Size cell_counts(const ImageShape& shape) {
    return blocks_at(shape, depths_in_cells(shape) - 1U);
  }

  ChannelWeights channels = kEqualWeights;
  std::vector<double> depths;  ///< From the finest; 1 for any others.
  std::vector<double> cells;   ///< Row by row, or none. Their mean over what is used should be 1.

  [[nodiscard]] double of_depth(size_t depth) const {
    return depth < depths.size() ? depths[depth] : 1;
  }
  [[nodiscard]] double of_component(const Colours& colours, const ImageShape& shape,
                                    size_t component) const;
  /// The nearest that leads can come.
  [[nodiscard]] Leads leads(const Colours& colours, const ImageShape& shape) const;
  [[nodiscard]] std::vector<uint8_t> cell_leads() const;
};

}  // namespace ptm::spiht
