#pragma once
// From pixels to coefficients.

#include "formats/spiht/coding.h"
#include "formats/spiht/emphasis.h"

namespace ptm::spiht {

/// The principal axes of the image's detail, as it weighs, so that most of it falls in the first
/// component. Each has length 1, so errors are as large in the components as in the picture.
Colours choose_colours(const Image& image, const ChannelWeights& weights = kEqualWeights);

/// An image's coefficients, in the bands' finest steps, rounded towards zero.
class Transform {
 public:
  Transform(const Image& image, const Colours& colours, const Bands& bands);

  /// `index` is on its band's grid.
  int32_t operator[](uint32_t index) const {
    return index < coarse_.size() ? coarse_[index] : fine_[index - coarse_.size()];
  }

 private:
  void store(const Band& band, uint32_t y, const int32_t* row);

  std::vector<int32_t> coarse_;
  std::vector<int16_t> fine_;  ///< The two finest depths, which are most of them, and small.
};

}  // namespace ptm::spiht
