#include "formats/spiht/v1/encoder.h"

#include <ranges>

#include "formats/spiht/transform.h"
#include "formats/spiht/v1/binary_coders.h"
#include "formats/spiht/v1/partitioner.h"

namespace ptm::spiht::v1 {
namespace {

/// An encoder's side of a Partitioner: the transformed image, and how much of it is still unsaid.
class Answers {
 public:
  Answers(const Image& image, const Colours& colours, const Bands& bands)
      : values_(image, colours, bands), descendant_planes_(bands.map_size) {
    for (const Band& band : std::views::reverse(bands.all)) {
      for (uint32_t y = 0; y < band.size.height; ++y) {
        for (uint32_t x = 0; x < band.size.width; ++x) add(bands, band, x, y);
      }
    }
  }

  [[nodiscard]] int32_t coefficient(uint32_t index) const { return values_[index]; }
  [[nodiscard]] int descendant_planes(uint32_t index) const { return descendant_planes_[index]; }
  void learnt(uint32_t index, uint64_t before, uint64_t after) {
    squared_error += error_of(index, after) - error_of(index, before);
  }

  uint8_t planes = 0;
  double squared_error = 0;

 private:
  [[nodiscard]] double error_of(uint32_t index, uint64_t estimate) const {
    const double error = std::abs(values_[index]) + 0.5 -
                         (static_cast<double>(estimate) / (1 << Coding::kEstimateBits));
    return error * error;
  }

  void add(const Bands& bands, const Band& band, uint32_t x, uint32_t y) {
    const uint32_t index = band.grid.at(x, y);
    const auto own =
        static_cast<uint8_t>(std::bit_width(static_cast<uint32_t>(std::abs(values_[index]))));
    planes = std::max(planes, own);
    if (own > 0) squared_error += error_of(index, 0);
    if (band.is_root) return;
    const Band& above = bands.all[band.parent];
    uint8_t& parent = descendant_planes_[above.grid.at(std::min(x / 2, above.size.width - 1),
                                                       std::min(y / 2, above.size.height - 1))];
    parent = std::max({parent, descendant_planes_[index], own});
  }

  Transform values_;
  std::vector<uint8_t> descendant_planes_;
};

}  // namespace

Stream encode(const Image& image, double error, size_t limit) {
  constexpr size_t kGrowth = 512;
  const Bands bands(image.shape);
  const Colours colours = choose_colours(image);
  Answers answers(image, colours, bands);
  Partitioner<ModelledEncoder, Answers> partitioner(bands, answers.planes, answers);
  ModelledEncoder& coder = partitioner.coder;
  const double enough = error * kStepsInFullScale * kStepsInFullScale *
                        static_cast<double>(image.shape.sample_count());
  while (!partitioner.finished() && answers.squared_error > enough && coder.limit < limit) {
    coder.limit = std::min(limit, coder.limit + 1 + (coder.limit / kGrowth));
    partitioner.run();
  }
  Bytes bytes = coder.flushed();
  bytes.resize(std::min(bytes.size(), coder.limit));
  return {{image.shape, false, answers.planes, colours, 1}, std::move(bytes)};
}

}  // namespace ptm::spiht::v1
