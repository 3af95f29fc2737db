#include "formats/ptm/pyramid.h"

#include "formats/ptm/pixel_rows.h"

namespace ptm::lossless {
namespace {

constexpr size_t kRowsPerJob = 64;

/// With one side of 1, each pair counts twice, and pairs are neighbours in memory either way.
void halve_line(const Image& image, Image& half) {
  const size_t channels = image.shape.channels;
  const size_t step = image.shape.pixel_count() > 1 ? channels : 0;
  for (size_t i = 0; i < half.shape.sample_count(); ++i) {
    const size_t first = (2 * i) - (i % channels);
    half.set_sample(i, (image.sample(first) + image.sample(first + step) + 1) / 2);
  }
}

template <class Lane>
void halve_rows(const Image& image, size_t begin, size_t end, Image& half) {
  const Kernels<Lane>& simd = kernels<Lane>();
  const ImageShape& shape = half.shape;
  PixelRows<Lane> pixels(shape.width);
  for (size_t y = begin; y < end; ++y) {
    pixels.load(image, 0, y);
    for (size_t channel = 0; channel < shape.channels; ++channel) {
      simd.means(pixels.top[channel], pixels.bottom[channel], shape.width, pixels.top[channel]);
    }
    simd.pack(pixels.top, shape.width, shape.channels, half.pixel(0, y));
  }
}

}  // namespace

Image halve(const Image& image, ForEach for_each) {
  Image half = Image::blank(image.shape.level(1), for_each);
  if (image.shape.width == 1 || image.shape.height == 1) {
    halve_line(image, half);
    return half;
  }
  const size_t rows = half.shape.height;
  for_each(divide_up(rows, kRowsPerJob), [&](size_t job) {
    const size_t begin = job * kRowsPerJob;
    with_lane(image.shape, [&]<class Lane>(Lane) {
      halve_rows<Lane>(image, begin, std::min(rows, begin + kRowsPerJob), half);
    });
  });
  return half;
}

std::vector<Image> pyramid(Image image, ForEach for_each) {
  const size_t count = image.shape.level_count();
  std::vector<Image> levels;
  levels.push_back(std::move(image));
  while (levels.size() < count) levels.push_back(halve(levels.back(), for_each));
  return levels;
}

}  // namespace ptm::lossless
