#include "formats/common/convert.h"

namespace ptm {
namespace {

void add_opaque_alpha(const uint8_t* rgb, size_t pixels, uint8_t* rgba) {
  for (size_t i = 0; i < pixels; ++i) {
    std::memcpy(rgba + (4 * i), rgb + (3 * i), 3);
    rgba[(4 * i) + 3] = UINT8_MAX;
  }
}

}  // namespace

Image converted(const Image& image, uint32_t channels, uint32_t bits) {
  const ImageShape& from = image.shape;
  if (from.channels == channels && from.bits == bits) return image;
  Image result = Image::blank({from.width, from.height, channels, bits});
  if (from.channels == 3 && channels == 4 && from.bits == 8 && bits == 8) {
    add_opaque_alpha(image.data.data(), checked_size(from.pixel_count()), result.data.data());
    return result;
  }
  const uint32_t full = result.shape.max_value();
  for (size_t pixel = 0; pixel < from.pixel_count(); ++pixel) {
    const auto sample = [&](size_t channel) {
      const uint32_t value = image.sample((pixel * from.channels) + channel);
      return from.bits == bits ? value : rescaled(value, from.max_value(), full);
    };
    for (size_t c = 0; c < 3; ++c)
      result.set_sample((pixel * channels) + c, sample(from.channels < 3 ? 0 : c));
    if (channels == 4)
      result.set_sample((pixel * 4) + 3, from.has_alpha() ? sample(from.channels - 1) : full);
  }
  return result;
}

}  // namespace ptm
