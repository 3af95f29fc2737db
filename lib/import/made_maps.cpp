#include "lib/import/made_maps.h"

#include <glm/geometric.hpp>

#include "formats/common/convert.h"

namespace ptm {
namespace {

/// From 0 to 1.
float level_at(const Image& image, size_t x, size_t y, uint32_t channel) {
  const ImageShape& shape = image.shape;
  if (channel == 3 && !shape.has_alpha()) return 1;
  if (shape.channels < 3) channel /= 3;
  return static_cast<float>(image.sample(image.index(x, y, channel))) /
         static_cast<float>(shape.max_value());
}

void set_level(Image& image, size_t x, size_t y, uint32_t channel, float level) {
  const float scaled = std::clamp(level, 0.0F, 1.0F) * static_cast<float>(image.shape.max_value());
  image.set_sample(image.index(x, y, channel), static_cast<uint32_t>(std::lround(scaled)));
}

}  // namespace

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

Image metallic_roughness_of(const Channel& roughness, const Channel& metalness) {
  ImageShape shape{1, 1, 3, 8};
  for (const Image* image : {roughness.image, metalness.image}) {
    if (image == nullptr) continue;
    shape = {std::max(shape.width, image->shape.width), std::max(shape.height, image->shape.height),
             3, std::max(shape.bits, image->shape.bits)};
  }
  Image result = Image::blank(shape);
  for (uint32_t to = 1; const auto& [image, number, scale, is_inverted] : {roughness, metalness}) {
    for (size_t y = 0; y < shape.height; ++y) {
      for (size_t x = 0; x < shape.width; ++x) {
        float level = scale;
        if (image != nullptr) {
          level *= level_at(*image, x * image->shape.width / shape.width,
                            y * image->shape.height / shape.height, number);
        }
        set_level(result, x, y, to, is_inverted ? 1 - level : level);
      }
    }
    ++to;
  }
  return result;
}

bool is_height_map(const Image& image) {
  glm::dvec3 sum(0);
  double count = 0;
  for (size_t y = 0; y < image.shape.height; ++y) {
    for (size_t x = 0; x < image.shape.width; ++x) {
      const glm::dvec3 rgb(level_at(image, x, y, 0), level_at(image, x, y, 1),
                           level_at(image, x, y, 2));
      // What a baker left empty says nothing.
      if (rgb == glm::dvec3(0) || rgb == glm::dvec3(1)) continue;
      sum += rgb;
      ++count;
    }
  }
  const glm::dvec3 mean = sum / std::max(count, 1.0);
  return mean.b - std::max(mean.r, mean.g) < 0.1;
}

Image normals_of(const Image& heights) {
  const size_t width = heights.shape.width;
  const size_t height = heights.shape.height;
  const float relief = std::max(4.0F, static_cast<float>(width) / 128);
  const auto at = [&](size_t x, size_t y) {
    return relief * level_at(heights, x % width, y % height, 1);
  };
  Image result = Image::blank({heights.shape.width, heights.shape.height, 3, 8});
  for (size_t y = 0; y < height; ++y) {
    for (size_t x = 0; x < width; ++x) {
      // Green points up the image.
      const glm::vec3 normal = glm::normalize(
          glm::vec3(at(x + width - 1, y) - at(x + 1, y), at(x, y + 1) - at(x, y + height - 1), 2));
      for (uint32_t c = 0; c < 3; ++c)
        set_level(result, x, y, c, (normal[static_cast<int>(c)] + 1) / 2);
    }
  }
  return result;
}

}  // namespace ptm
