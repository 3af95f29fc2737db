#include "formats/common/used_samples.h"

#include <cmath>

namespace ptm {
namespace {

/// Of every `stride`th sample.
template <class Sample>
uint64_t squared_errors(const uint8_t* a, const uint8_t* b, size_t count, size_t stride) {
  uint64_t squares = 0;
  for (size_t i = 0; i < count; ++i) {
    std::array<Sample, 2> pair{};
    std::memcpy(pair.data(), a + (i * stride * sizeof(Sample)), sizeof(Sample));
    std::memcpy(pair.data() + 1, b + (i * stride * sizeof(Sample)), sizeof(Sample));
    const int64_t error = int64_t{pair[0]} - pair[1];
    squares += static_cast<uint64_t>(error * error);
  }
  return squares;
}

/// The same for bytes in a row, in sums that are narrow enough for vectors.
uint64_t squared_errors(const uint8_t* a, const uint8_t* b, size_t count) {
  constexpr size_t kAtOnce = 1 << 15;
  uint64_t squares = 0;
  for (size_t first = 0; first < count; first += kAtOnce) {
    int32_t sum = 0;
    for (size_t i = first; i < std::min(count, first + kAtOnce); ++i) {
      const auto error = static_cast<int16_t>(a[i] - b[i]);
      sum += error * error;
    }
    squares += static_cast<uint32_t>(sum);
  }
  return squares;
}

}  // namespace

void Difference::add_run(const uint8_t* source, const uint8_t* pixels, size_t count) {
  const ImageShape& shape = source_.shape;
  if (shape.bits == 8 && (used_ == nullptr || used_->channels.all())) {
    squares_ += static_cast<double>(squared_errors(source, pixels, count * shape.channels));
    count_ += count * shape.channels;
    return;
  }
  for (size_t c = 0; c < shape.channels; ++c) {
    if (used_ != nullptr && !used_->channels[c]) continue;
    const size_t at = c * shape.sample_size();
    squares_ += static_cast<double>(
        shape.bits == 8
            ? squared_errors<uint8_t>(source + at, pixels + at, count, shape.channels)
            : squared_errors<uint16_t>(source + at, pixels + at, count, shape.channels));
    count_ += count;
  }
}

void Difference::add_row(size_t y, const uint8_t* pixels) {
  const ImageShape& shape = source_.shape;
  if (used_ == nullptr || used_->pixels.empty())
    return add_run(source_.pixel(0, y), pixels, shape.width);
  const std::string_view mask = as_text(used_->pixels).substr(y * shape.width, shape.width);
  for (size_t x = mask.find('\1'); x < mask.size(); x = mask.find('\1', x)) {
    const size_t count = std::min(mask.find('\0', x), mask.size()) - x;
    add_run(source_.pixel(x, y), pixels + (x * shape.pixel_size()), count);
    x += count;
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
