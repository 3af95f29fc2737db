#pragma once

#include <optional>

#include "formats/spiht/known.h"
#include "formats/spiht/transform.h"

namespace ptm::spiht {

/// The coefficients in steps of some coarseness.
class Quantised {
 public:
  Quantised(const Transform& transform, uint32_t coarseness)
      : transform_(transform), per_step_(static_cast<double>(Coding::kFinest) / coarseness) {}

  /// Before it is rounded down.
  [[nodiscard]] double magnitude(uint32_t index) const {
    return (std::abs(transform_[index]) + 0.5) * per_step_;
  }
  [[nodiscard]] int32_t value(uint32_t index) const {
    const auto size = static_cast<int32_t>(magnitude(index));
    return transform_[index] < 0 ? -size : size;
  }
  [[nodiscard]] bool is_zero(uint32_t index) const { return transform_[index] == 0; }
  /// What the whole stream gives.
  [[nodiscard]] BandRows rows(const Coding& coding, const Bands& bands) const;

 private:
  const Transform& transform_;
  double per_step_;
};

/// An encoder's side of the coding: the answers, and how much is still unsaid.
class Coefficients : public Quantised {
 public:
  /// Sets the coding's planes.
  Coefficients(const Transform& transform, const Bands& bands, const Emphasis& emphasis,
               Coding& coding);

  [[nodiscard]] uint8_t cell_lead(size_t cell) const { return cell_leads_[cell]; }
  /// How many bit planes the largest magnitude of that block's set has, with its lead.
  [[nodiscard]] int tree_planes(const Band& band, uint32_t x, uint32_t y) const {
    return tree_planes_[band.block_grid.at(x, y)];
  }
  [[nodiscard]] int branch_planes(const Band& band, uint32_t x, uint32_t y) const {
    const Band& below = bands_.all[band.children];
    const uint8_t* first = &tree_planes_[below.block_grid.at(2 * x, 2 * y)];
    return std::max(
        {first[0], first[1], first[below.block_grid.stride], first[below.block_grid.stride + 1]});
  }

  /// Which of a block's coefficients become significant in that plane of the stream.
  [[nodiscard]] uint32_t pattern(const Band& band, uint32_t x, uint32_t y, int plane) const {
    const int own = plane - lead_at(band, x, y);
    uint32_t bits = 0;
    for (uint32_t i = 0; i < 4 && own >= 0 && own < Coding::kMaxPlanes; ++i)
      bits |= (static_cast<uint32_t>(magnitude(index_of(band, x, y, i))) >> own == 1 ? 1U : 0U)
              << i;
    return bits;
  }
  /// One of them has, in that plane of its own. Returns whether it is negative.
  bool found(const Band& band, uint32_t x, uint32_t y, uint32_t i, uint32_t plane) {
    const uint32_t index = index_of(band, x, y, i);
    const double own = magnitude(index);
    errors_[band.depth] -=
        weight_at(band, x, y) * ((own * own) - error_of(own, static_cast<int>(plane)));
    return value(index) < 0;
  }
  void begin_refinement(const Known& known, size_t number, int plane);
  uint32_t refine(size_t word) {
    errors_[refined_depth_] -= gain_by_word_;
    return refinement_[word];
  }

  /// By depth, its part of the mean squared error, with samples from 0 to 1. It is weighted by
  /// channels and cells, but not by depths.
  [[nodiscard]] std::vector<double> errors() const;

 private:
  /// Once a magnitude is known down to that plane.
  static double error_of(double magnitude, int plane) {
    const uint64_t estimate = Coding::estimate(static_cast<uint32_t>(magnitude) >> plane, plane);
    const double error = magnitude - (static_cast<double>(static_cast<int64_t>(estimate)) /
                                      (1 << Coding::kEstimateBits));
    return error * error;
  }

  [[nodiscard]] std::optional<size_t> cell_of(const Band& band, uint32_t x, uint32_t y) const {
    if (band.depth >= coding_.leads.depths_in_cells) return std::nullopt;
    return coding_.leads.cell_of(band, x, y, cell_columns_);
  }
  [[nodiscard]] double weight_at(const Band& band, uint32_t x, uint32_t y) const {
    const std::optional<size_t> cell = cell_of(band, x, y);
    return component_weights_[band.channel] * (cell ? cell_weights_[*cell] : 1);
  }
  [[nodiscard]] int lead_at(const Band& band, uint32_t x, uint32_t y) const {
    const std::optional<size_t> cell = cell_of(band, x, y);
    return coding_.leads.of(band) + (cell ? cell_leads_[*cell] : 0);
  }
  /// One that lies beyond its band is on the border, and so is 0.
  static uint32_t index_of(const Band& band, uint32_t x, uint32_t y, uint32_t i) {
    return band.grid.at(band.column_of(x, i), band.row_of(y, i));
  }
  void add_block(const Band& band, uint32_t x, uint32_t y);

  const Bands& bands_;
  const Coding& coding_;
  ChannelWeights component_weights_{};
  size_t cell_columns_;
  std::vector<double> cell_weights_;
  std::vector<uint8_t> cell_leads_;
  Bytes tree_planes_;
  std::vector<double> errors_;

  std::vector<uint16_t> refinement_;
  size_t refined_depth_ = 0;
  double gain_by_word_ = 0;
};

}  // namespace ptm::spiht
