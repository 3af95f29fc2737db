#pragma once

#include "formats/common/scratch.h"
#include "formats/entropy/fit_tables.h"

namespace ptm::entropy {

/// Codes rows of unsigned values with interleaved rANS. Each value comes with a scale, an
/// estimate of its size that the decoder can make too, which picks a table from the row's set.
class RansEncoder {
 public:
  RansEncoder(uint32_t row_length, size_t max_rows, uint32_t set_count);

  /// Both inputs must have room for a multiple of 16
  /// values. Lane is int16_t, with scales in 1/32 of a residual, or int32_t, with scales in 1/4.
  template <class Lane>
  void add_row(uint32_t set, const Lane* scales, const Lane* values);

  /// Appends the tables and the plain bits to `bits`, and returns the states and words.
  Bytes finish(BitWriter& bits) const;

 private:
  [[nodiscard]] uint32_t* tokens(size_t row) const { return tokens_.data() + (row * stride_); }

  uint32_t row_length_;
  uint32_t stride_;
  std::vector<std::array<Histogram, kContexts>> histograms_;
  std::vector<uint8_t> set_of_row_;
  Scratch<uint32_t> tokens_;  ///< value << 7 | wide context.
};

}  // namespace ptm::entropy
