#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "formats/common/scratch.h"

namespace ptm::lossless {

/// Sums of the products of all pairs of variables, for least squares. The sums are of integers, so
/// they are the same on every processor, and so is the encoder's output.
class Moments {
 public:
  /// Each sample is scaled so that its expected error is about this.
  static constexpr double kUnit = 14;

  explicit Moments(size_t variables);

  /// Adds `count` samples, at most a tile's row: a row for each variable, and the expected errors.
  template <class Lane>
  void add(std::span<const Lane* const> rows, const Lane* scales, size_t count);
  /// Call after the last add().
  void finish();

  [[nodiscard]] size_t size() const { return size_; }
  /// Only the lower triangle is filled.
  double& operator()(size_t row, size_t column) { return sums_[(row * stride_) + column]; }
  double operator()(size_t row, size_t column) const { return sums_[(row * stride_) + column]; }

 private:
  size_t size_;
  size_t stride_;
  size_t pending_ = 0;
  Scratch<int16_t> batch_;
  std::vector<double> sums_;
};

}  // namespace ptm::lossless
