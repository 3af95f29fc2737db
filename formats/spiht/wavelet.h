#pragma once
// The 9/7 wavelet of Cohen, Daubechies and Feauveau, by lifting, in fixed point.

#include "formats/common/pages.h"
#include "formats/common/scratch.h"
#include "formats/spiht/bands.h"
#include "formats/spiht/kernels.h"

namespace ptm::spiht {

enum class Direction : uint8_t { forward, inverse };

/// The column and row where a band begins in a plane of that size. The low bands are in the even
/// rows, and in the left half of each row.
inline std::array<uint32_t, 2> corner_of(Orientation orientation, Size size) {
  const auto bits = static_cast<uint32_t>(orientation);
  return {(bits & 1) * ((size.width + 1) / 2), bits >> 1};
}

/// One channel at one depth: its samples, or the four bands that they split into.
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
    const auto [column, first_row] = corner_of(orientation, size_);
    return row((2 * y) + first_row) + column;
  }

 private:
  Size size_;
  size_t stride_;
  Scratch<int32_t> values_;
};

/// The even and odd samples of one row.
class Halves {
 public:
  explicit Halves(size_t width)
      : low_count(divide_up<size_t>(width, 2)),
        high_count(width / 2),
        lanes_(2 * (low_count + (2 * kVectorLanes))) {}

  int32_t* low() { return lanes_.data(); }
  int32_t* high() { return &lanes_[low_count + (2 * kVectorLanes)]; }

  /// The row is mirrored about its first and last samples.
  void lift(Direction direction);

  const size_t low_count;
  const size_t high_count;

 private:
  std::vector<int32_t> lanes_;
};

/// Splits the samples into bands, and returns the low band, scaled as the samples were.
Plane analyse(Plane& plane);

/// The reverse, which keeps only the few rows that it is working on.
class Synthesis {
 public:
  /// Puts the coefficients of the high bands into a row of zeros.
  using Fill = std::function<void(size_t y, int32_t* row)>;

  /// The coarsest depth has no `low`, and is its one coefficient.
  Synthesis(Size size, std::unique_ptr<Synthesis> low, Fill fill);

  /// The samples of a row, from the top down. The last two that were asked for stay valid.
  const int32_t* row(size_t y);

 private:
  static constexpr uint32_t kRowsKept = 8;

  void begin_row(size_t y);

  Size size_;
  std::unique_ptr<Synthesis> low_;
  Fill fill_;
  Plane ring_;
  Halves halves_;
  size_t begun_ = 0;
};

}  // namespace ptm::spiht
