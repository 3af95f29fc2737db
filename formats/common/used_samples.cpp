#include "formats/common/used_samples.h"

#include <cmath>

namespace ptm {

void Difference::add_row(size_t y, const uint8_t* pixels) {
  const ImageShape& shape = source_.shape;
  const uint8_t* mask =
      used_ == nullptr || used_->pixels.empty() ? nullptr : &used_->pixels[y * shape.width];
  const auto add = [&]<class Sample>(Sample, size_t channel) {
    const uint8_t* source = source_.pixel(0, y);
    uint64_t squares = 0;
    uint64_t count = 0;
    for (size_t x = 0, at = channel * sizeof(Sample); x < shape.width;
         ++x, at += shape.channels * sizeof(Sample)) {
      std::array<Sample, 2> pair{};
      std::memcpy(pair.data(), source + at, sizeof(Sample));
      std::memcpy(pair.data() + 1, pixels + at, sizeof(Sample));
      const int64_t error = int64_t{pair[0]} - pair[1];
      const uint64_t counts = mask != nullptr ? mask[x] : 1;
      squares += counts * static_cast<uint64_t>(error * error);
      count += counts;
    }
    squares_ += static_cast<double>(squares);
    count_ += count;
  };
  for (size_t c = 0; c < shape.channels; ++c) {
    if (used_ == nullptr || used_->channels[c])
      shape.bits == 8 ? add(uint8_t{}, c) : add(uint16_t{}, c);
  }
}

double Difference::psnr() const {
  if (squares_ == 0) return INFINITY;
  return 10 * std::log10(std::pow(source_.shape.max_value(), 2) * static_cast<double>(count_) /
                         squares_);
}

double psnr(const Image& source, const Image& image, const std::optional<UsedSamples>& used) {
  Difference difference(source, used);
  for (size_t y = 0; y < image.shape.height; ++y) difference.add_row(y, image.pixel(0, y));
  return difference.psnr();
}

}  // namespace ptm
