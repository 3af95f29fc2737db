#include "formats/spiht/coefficients.h"

#include <cmath>

namespace ptm::spiht {
namespace {

int planes_of(int32_t value) {
  return static_cast<int>(std::bit_width(static_cast<uint32_t>(std::abs(value))));
}

}  // namespace

Coefficients::Coefficients(const Image& image, const Colours& colours, const Bands& bands)
    : shape_(image.shape),
      values_(bands.map_size),
      descendant_planes_(bands.map_size),
      squared_errors_(depth_of(shape_) + 1) {
  for (size_t channel = 0; channel < shape_.channels; ++channel) {
    Plane plane = plane_of(image, colours, channel);
    for (uint32_t depth = 0; depth <= depth_of(shape_); ++depth) {
      Plane low = analyse(plane);
      for (const Band& band : bands.all) {
        if (band.channel == channel && band.depth == depth) quantise(plane, band);
      }
      plane = std::move(low);
    }
  }
  sum_up_trees(bands);
}

void Coefficients::quantise(Plane& plane, const Band& band) {
  const double per_step = std::ldexp(1.0, kStepBits) / static_cast<double>(band.step);
  int32_t all_bits = 0;
  double squares = 0;
  for (uint32_t y = 0; y < band.size.height; ++y) {
    const int32_t* from = plane.band_row(band.orientation, y);
    int32_t* to = &values_[band.grid.at(0, y)];
    for (uint32_t x = 0; x < band.size.width; ++x) {
      to[x] = static_cast<int32_t>(from[x] * per_step);
      all_bits |= std::abs(to[x]);
      squares += to[x] == 0 ? 0 : (std::abs(to[x]) + 0.5) * (std::abs(to[x]) + 0.5);
    }
  }
  squared_errors_[band.depth] += squares;
  planes_ = std::max(planes_, planes_of(all_bits));
}

void Coefficients::sum_up_trees(const Bands& bands) {
  for (auto band = bands.all.rbegin(); band != bands.all.rend(); ++band) {
    if (band->generations == 0) continue;
    const Band& below = bands.all[band->children];
    for (uint32_t y = 0; y < below.size.height; ++y) {
      uint8_t* parents =
          &descendant_planes_[band->grid.at(0, std::min(y / 2, band->size.height - 1))];
      for (uint32_t x = 0, index = below.grid.at(0, y); x < below.size.width; ++x, ++index) {
        uint8_t& parent = parents[std::min(x / 2, band->size.width - 1)];
        parent = std::max(
            {parent, descendant_planes_[index], static_cast<uint8_t>(planes_of(values_[index]))});
      }
    }
  }
}

std::vector<double> Coefficients::level_errors() const {
  constexpr double kStepsInFullScale = 4096;
  std::vector<double> errors(squared_errors_.size());
  double sum = 0;
  for (size_t depth = errors.size(); depth-- > 0;) {
    sum += std::max(0.0, squared_errors_[depth]);
    errors[depth] =
        sum / (kStepsInFullScale * kStepsInFullScale * static_cast<double>(shape_.sample_count()));
  }
  errors.resize(shape_.level_count());
  return errors;
}

}  // namespace ptm::spiht
