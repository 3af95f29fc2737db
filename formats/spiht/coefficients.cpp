#include "formats/spiht/coefficients.h"

#include <cmath>
#include <ranges>

namespace ptm::spiht {

BandRows Quantised::rows(const Coding& coding, const Bands& bands) const {
  return [&, *this](size_t number, uint32_t y, int32_t* row) {
    const Band& band = bands.all[number];
    const uint64_t step = coding.step_of(band);
    for (uint32_t x = 0, index = band.grid.at(0, y); x < band.size.width; ++x, ++index) {
      const int32_t own = value(index);
      const auto size = static_cast<uint32_t>(std::abs(own));
      row[x] = Coding::value_of(Coding::estimate(size, 0) * (size != 0 ? 1U : 0U), step, own < 0);
    }
  };
}

Coefficients::Coefficients(const Transform& transform, const Bands& bands, const Emphasis& emphasis,
                           Coding& coding)
    : Quantised(transform, coding.coarseness),
      bands_(bands),
      coding_(coding),
      cell_columns_(coding.leads.cells(coding.shape).width),
      cell_weights_(emphasis.cells),
      cell_leads_(emphasis.cell_leads()),
      tree_planes_(bands.block_map_size),
      errors_(depth_of(coding.shape) + 1) {
  for (size_t c = 0; c < coding.shape.channels; ++c)
    component_weights_[c] = emphasis.of_component(coding.colours, coding.shape, c);
  for (const Band& band : std::views::reverse(bands.all)) {
    for (uint32_t y = 0; y < band.blocks.height; ++y) {
      for (uint32_t x = 0; x < band.blocks.width; ++x) add_block(band, x, y);
    }
  }
  coding.planes = std::ranges::max(tree_planes_);
}

void Coefficients::add_block(const Band& band, uint32_t x, uint32_t y) {
  double most = 0;
  double squares = 0;
  for (uint32_t i = 0; i < 4; ++i) {
    const uint32_t index = index_of(band, x, y, i);
    const double own = is_zero(index) ? 0 : magnitude(index);
    most = std::max(most, own);
    squares += own * own;
  }
  errors_[band.depth] += weight_at(band, x, y) * squares;
  int planes = static_cast<int>(std::bit_width(static_cast<uint32_t>(most)));
  if (planes > 0) planes += lead_at(band, x, y);
  if (band.generations > 0) planes = std::max(planes, branch_planes(band, x, y));
  tree_planes_[band.block_grid.at(x, y)] = static_cast<uint8_t>(planes);
}

void Coefficients::begin_refinement(const Known& known, size_t number, int plane) {
  const Band& band = bands_.all[number];
  std::vector<uint16_t> places;
  refinement_.clear();
  size_t count = 0;
  double gain = 0;
  for (uint32_t y = 0; y < band.size.height; ++y) {
    // The higher bit of an age is set from the second plane on.
    for (const uint32_t place : known.find_aged(number, y, 2, places)) {
      const uint32_t x = band.column_of(place / 4, place % 4);
      const int own_plane = plane - lead_at(band, x / 2, y / 2);
      if (own_plane < 0) continue;
      const double own = magnitude(band.grid.at(x, y));
      if (count % Refinement::kWordBits == 0) refinement_.push_back(0);
      refinement_.back() |= static_cast<uint16_t>((static_cast<uint32_t>(own) >> own_plane & 1)
                                                  << (count++ % Refinement::kWordBits));
      gain +=
          weight_at(band, x / 2, y / 2) * (error_of(own, own_plane + 1) - error_of(own, own_plane));
    }
  }
  refined_depth_ = band.depth;
  gain_by_word_ = gain / static_cast<double>(refinement_.size());
}

std::vector<double> Coefficients::errors() const {
  const double step = static_cast<double>(coding_.coarseness) / Coding::kFinest / kStepsInFullScale;
  std::vector<double> errors = errors_;
  for (double& error : errors)
    error = std::max(0.0, error) * step * step / static_cast<double>(coding_.shape.sample_count());
  return errors;
}

}  // namespace ptm::spiht
