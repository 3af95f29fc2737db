#include "formats/spiht/colours.h"

#include <cmath>
#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

#include "formats/ptm/kernels.h"

namespace ptm::spiht {
namespace {

glm::dvec3 colour_at(const Image& image, size_t pixel) {
  const size_t first = pixel * image.shape.channels;
  return {image.sample(first), image.sample(first + 1), image.sample(first + 2)};
}

/// The main axis of a symmetric matrix, by power iteration from `axis`.
glm::dvec3 main_axis(const glm::dmat3& matrix, glm::dvec3 axis, const glm::dvec3& square_to) {
  for (int i = 0; i < 50; ++i) {
    axis = matrix * axis;
    axis = glm::normalize(axis - (square_to * glm::dot(axis, square_to)));
  }
  return axis;
}

glm::dmat3 principal_axes(const Image& image) {
  constexpr size_t kSamples = 20'000;
  constexpr size_t kReach = 3;
  const size_t pixels = checked_size(image.shape.pixel_count());
  // A little of every direction, so that a grey or flat image still has three axes.
  glm::dmat3 moments(image.shape.max_value());
  for (size_t i = 0; i < pixels; i += (pixels / kSamples) | 1) {
    const glm::dvec3 change =
        colour_at(image, i) - colour_at(image, (i + (kReach * (image.shape.width + 1))) % pixels);
    moments += glm::outerProduct(change, change);
  }
  const glm::dvec3 first = main_axis(moments, {0.5, 0.7, 0.4}, glm::dvec3(0));
  const glm::dvec3 second = main_axis(moments, glm::cross(first, {0.41, -0.83, 0.37}), first);
  return {first, second, glm::cross(first, second)};
}

bool is_mixed(const ImageShape& shape, size_t channel) {
  return shape.channels >= 3 && channel < 3;
}

template <class Lane>
void mix_rows(const PlaneRows& row_of, const Colours& colours, Image& image) {
  const ImageShape& shape = image.shape;
  const size_t stride = round_up<size_t>(shape.width, lossless::kVectorLanes);
  const int shift = kSampleBits - static_cast<int>(shape.bits) + Colours::kWeightBits;
  std::vector<Lane> lanes(stride * shape.channels);
  lossless::ChannelRows<Lane> rows{};
  for (size_t y = 0; y < shape.height; ++y) {
    std::array<const int32_t*, kMaxChannels> planes{};
    for (size_t c = 0; c < shape.channels; ++c) planes[c] = row_of(c, y);
    for (size_t c = 0; c < shape.channels; ++c) {
      const int32_t* own = planes[c];
      Mix mix{{own, own, own},
              {1 << Colours::kWeightBits},
              (colours.means[c] << shift) + (1 << (shift - 1)),
              shift};
      for (size_t i = 0; i < 3 && is_mixed(shape, c); ++i) {
        mix.rows[i] = planes[i];
        mix.weights[i] = int32_t{colours.weights[c][i]};
      }
      rows[c] = &lanes[c * stride];
      if constexpr (sizeof(Lane) == 2) {
        kernels().mix_16(mix, shape.width, rows[c]);
      } else {
        kernels().mix_32(mix, shape.width, rows[c]);
      }
    }
    lossless::pack(rows, shape.width, shape.channels, image.pixel(0, y));
  }
}

}  // namespace

Colours choose_colours(const Image& image) {
  const ImageShape& shape = image.shape;
  Colours colours;
  for (size_t c = 0; c < shape.channels; ++c) {
    uint64_t sum = 0;
    for (size_t i = c; i < shape.sample_count(); i += shape.channels) sum += image.sample(i);
    colours.means[c] =
        static_cast<uint16_t>((sum + (shape.pixel_count() / 2)) / shape.pixel_count());
  }
  if (shape.channels < 3) return colours;
  const glm::dmat3 axes = principal_axes(image);
  for (size_t i = 0; i < 9; ++i) {
    const double weight = std::round(
        std::ldexp(axes[static_cast<int>(i % 3)][static_cast<int>(i / 3)], Colours::kWeightBits));
    colours.weights[i / 3][i % 3] = static_cast<int8_t>(std::min<double>(weight, INT8_MAX));
  }
  return colours;
}

Plane plane_of(const Image& image, const Colours& colours, size_t index) {
  const ImageShape& shape = image.shape;
  const int shift = kSampleBits - static_cast<int>(shape.bits);
  const auto& w = colours.weights;
  // The inverse of the weights as they are stored, not of those that they were rounded from.
  glm::dvec3 recipe(0);
  if (is_mixed(shape, index)) {
    const glm::dmat3 by_channel(w[0][0], w[0][1], w[0][2], w[1][0], w[1][1], w[1][2], w[2][0],
                                w[2][1], w[2][2]);
    recipe = glm::inverse(by_channel)[static_cast<int>(index)] *
             std::ldexp(1.0, shift + Colours::kWeightBits);
  }
  const glm::dvec3 mean(colours.means[0], colours.means[1], colours.means[2]);
  Plane plane({shape.width, shape.height});
  for (size_t y = 0, pixel = 0; y < shape.height; ++y) {
    int32_t* row = plane.row(y);
    for (size_t x = 0; x < shape.width; ++x, ++pixel) {
      row[x] = is_mixed(shape, index)
                   ? static_cast<int32_t>(glm::dot(recipe, colour_at(image, pixel) - mean))
                   : (static_cast<int32_t>(image.sample((pixel * shape.channels) + index)) -
                      colours.means[index])
                         << shift;
    }
  }
  return plane;
}

Image image_of(const PlaneRows& row_of, const Colours& colours, const ImageShape& shape) {
  Image image = Image::blank(shape);
  lossless::with_lane(shape, [&]<class Lane>(Lane) { mix_rows<Lane>(row_of, colours, image); });
  return image;
}

}  // namespace ptm::spiht
