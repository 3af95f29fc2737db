#pragma once

#include "formats/spiht/wavelet.h"

namespace ptm::spiht {

/// How an image's channels are made from the planes that are coded.
struct Colours {
  static constexpr int kWeightBits = 7;

  std::array<uint16_t, kMaxChannels> means{};
  /// For red, green and blue, the weight of each of the first three planes. Grey and alpha are
  /// planes of their own.
  std::array<std::array<int8_t, 3>, 3> weights{};
};

/// The principal axes of the image's detail, so that most of it falls in the first plane. They are
/// at right angles, so errors weigh in the planes as they do in the picture.
Colours choose_colours(const Image& image);

Plane plane_of(const Image& image, const Colours& colours, size_t index);

/// Gives each row of each plane once, from the top. It may be longer than the image is wide.
using PlaneRows = std::function<const int32_t*(size_t plane, size_t y)>;

Image image_of(const PlaneRows& row_of, const Colours& colours, const ImageShape& shape);

}  // namespace ptm::spiht
