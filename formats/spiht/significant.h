#pragma once

#include "formats/spiht/block_list.h"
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

/// The values of those that a mip level needs, sorted by the row of the plane that they are in.
class SparsePlanes {
 public:
  SparsePlanes(const BlockList<Significant>& coefficients, const Bands& bands,
               const ImageShape& shape, uint32_t level);

  /// The picture that they make.
  [[nodiscard]] Image image(const Colours& colours) const;

 private:
  class Rows;
#pragma pack(push, 2)
  struct Value {
    int32_t value;
    uint16_t column;
  };
#pragma pack(pop)

  /// Of the plane's first row, among the rows of all planes.
  [[nodiscard]] size_t first_row(size_t channel, uint32_t depth) const {
    return (channel * first_rows_.back()) + first_rows_[depth - level_];
  }

  ImageShape shape_;
  uint32_t level_;
  std::vector<size_t> first_rows_ = {0};  ///< Within a channel, by depth from `level_`.
  std::vector<uint32_t> row_starts_;
  std::vector<Value> values_;
};

}  // namespace ptm::spiht
