#include "lib/import/opacity.h"

#include "formats/common/convert.h"

namespace ptm {

Image with_opacity(const std::optional<Image>& colour, const Image& opacity) {
  const uint32_t bits = colour ? colour->shape.bits : opacity.shape.bits;
  const Image source = converted(opacity, 4, bits);
  Image result = colour ? converted(*colour, 4, bits)
                        : Image{source.shape, Bytes(source.data.size(), UINT8_MAX)};
  const size_t channel = opacity.shape.has_alpha() ? 3 : 1;
  for (size_t y = 0; y < result.shape.height; ++y) {
    for (size_t x = 0; x < result.shape.width; ++x) {
      const size_t nearest = source.index(x * source.shape.width / result.shape.width,
                                          y * source.shape.height / result.shape.height, channel);
      result.set_sample(result.index(x, y, 3), source.sample(nearest));
    }
  }
  return result;
}

AlphaMode alpha_mode_for(const Image& image) {
  const ImageShape& shape = image.shape;
  const uint32_t margin = shape.max_value() / 10;
  size_t clear = 0;
  size_t partial = 0;
  for (size_t i = shape.channels - 1; i < shape.sample_count(); i += shape.channels) {
    const uint32_t alpha = image.sample(i);
    if (alpha <= margin) ++clear;
    if (alpha > margin && alpha < shape.max_value() - margin) ++partial;
  }
  if (clear + partial == 0) return AlphaMode::opaque;
  return partial < clear && partial * 4 < shape.pixel_count() ? AlphaMode::mask : AlphaMode::blend;
}

}  // namespace ptm
