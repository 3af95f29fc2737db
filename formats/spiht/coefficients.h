#pragma once

#include "formats/spiht/significant.h"

namespace ptm::spiht {

/// An encoder's side of a Partitioner: the transformed image, and how much of it is still unsaid.
class Coefficients {
 public:
  Coefficients(const Image& image, const Colours& colours, const Bands& bands);

  /// How many bit planes the largest magnitude has.
  [[nodiscard]] int planes() const { return planes_; }

  [[nodiscard]] int32_t coefficient(uint32_t index) const { return values_[index]; }
  [[nodiscard]] int descendant_planes(uint32_t index) const { return descendant_planes_[index]; }
  /// The decoder's estimate of a magnitude has changed.
  void learnt(const Band& band, uint32_t index, uint64_t before, uint64_t after) {
    const double magnitude = std::abs(values_[index]) + 0.5;
    const double was =
        magnitude - (static_cast<double>(before) / (1 << Significant::kEstimateBits));
    const double is = magnitude - (static_cast<double>(after) / (1 << Significant::kEstimateBits));
    squared_errors_[band.depth] += (is * is) - (was * was);
  }

  /// For each level, about the mean squared error of its picture, with samples from 0 to 1.
  [[nodiscard]] std::vector<double> level_errors() const;

 private:
  void quantise(Plane& plane, const Band& band);
  void sum_up_trees(const Bands& bands);

  ImageShape shape_;
  int planes_ = 0;
  std::vector<int32_t> values_;
  std::vector<uint8_t> descendant_planes_;
  std::vector<double> squared_errors_;  ///< By depth.
};

}  // namespace ptm::spiht
