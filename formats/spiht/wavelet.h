#pragma once
// The 9/7 wavelet of Cohen, Daubechies and Feauveau, by lifting, in fixed point.

#include "formats/common/pages.h"
#include "formats/common/scratch.h"
#include "formats/spiht/bands.h"
#include "formats/spiht/kernels.h"

namespace ptm::spiht {

/// One channel at one depth: its samples, or the four bands that they split into. The low bands
/// are in the even rows, and in the left half of each row.
class Plane {
 public:
  /// All zeros.
  explicit Plane(Size size)
      : size_(size),
        stride_(round_up<size_t>(size.width, 2 * kVectorLanes)),
        values_(stride_ * size.height) {
    map_pages(
        {reinterpret_cast<uint8_t*>(values_.data()), stride_ * size.height * sizeof(int32_t)});
    std::fill_n(values_.data(), stride_ * size.height, 0);
  }

  [[nodiscard]] Size size() const { return size_; }
  int32_t* row(size_t y) { return &values_[y * stride_]; }
  [[nodiscard]] const int32_t* row(size_t y) const { return &values_[y * stride_]; }
  int32_t* band_row(Orientation orientation, size_t y) {
    const auto bits = static_cast<size_t>(orientation);
    return row((2 * y) + (bits >> 1)) + ((bits & 1) * ((size_.width + 1) / 2));
  }

 private:
  Size size_;
  size_t stride_;
  Scratch<int32_t> values_;
};

/// Splits the samples into bands, and returns the low band, scaled as the samples were.
Plane analyse(Plane& plane);

/// The reverse: `plane` has the three high bands, and ends with the samples.
void synthesise(const Plane& low, Plane& plane);

}  // namespace ptm::spiht
