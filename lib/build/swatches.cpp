#include "lib/build/swatches.h"

#include "formats/common/convert.h"
#include "formats/ptm/pyramid.h"
#include "lib/asset/texel_mask.h"
#include "lib/build/scene_textures.h"

namespace ptm {
namespace {

/// An atlas must not get so small that its charts run together.
MipChain swatch_of(Image image) {
  constexpr uint32_t kMostHalvings = 3;
  constexpr uint32_t kLeastLevels = 7;
  for (uint32_t i = 0; i < kMostHalvings && image.shape.level_count() > kLeastLevels; ++i)
    image = lossless::halve(image);
  return mip_chain(converted(image, 4, 8));
}

}  // namespace

Swatches::Swatches(const Scene& scene, Log& log)
    : materials_(scene.materials), chains_(scene.textures.size()) {
  for (size_t i = 0; i < linear_.size(); ++i)
    linear_[i] = linear_from_srgb(static_cast<float>(i) / UINT8_MAX);
  const std::vector<uint32_t> drawn = used_textures(materials_, Maps::colours);
  Progress progress(log, "colours", drawn.size());
  // Coding them has given any warning.
  Log silent;
  for_each_within_memory(scene.textures, drawn, [&](uint32_t i) {
    chains_[i] = swatch_of(scene.textures[i].decode(silent));
    progress.step();
  });
}

glm::vec4 Swatches::sample(const TextureUse& use, const std::array<Vertex, 3>& corners) const {
  const glm::mat3x2 transform = use.transform.matrix();
  const auto uv = [&](size_t i) {
    return glm::dvec2(transform * glm::vec3(corners[i].uv[use.uv_set], 1));
  };
  const glm::dvec2 first = uv(0);
  const glm::dvec2 u = uv(1) - first;
  const glm::dvec2 v = uv(2) - first;
  const double area = std::abs((u.x * v.y) - (u.y * v.x)) / 2;
  const MipChain& chain = chains_[use.texture];
  size_t level = chain.size() - 1;
  while (level > 0 && area * static_cast<double>(chain[level]->shape.pixel_count()) > 4) --level;
  const Image& image = *chain[level];
  const glm::ivec2 size(image.shape.width, image.shape.height);
  const glm::dvec2 place = glm::floor((first + ((u + v) / 3.0)) * glm::dvec2(size));
  const auto texel = [&](int axis) {
    constexpr double kFarthest = 1e15;
    const double near = std::abs(place[axis]) < kFarthest ? place[axis] : 0;
    return static_cast<size_t>(
        wrapped_texel(static_cast<int64_t>(near), size[axis], use.wrap[static_cast<size_t>(axis)]));
  };
  const uint8_t* pixel = image.pixel(texel(0), texel(1));
  return {linear_[pixel[0]], linear_[pixel[1]], linear_[pixel[2]],
          static_cast<float>(pixel[3]) / UINT8_MAX};
}

glm::vec4 Swatches::colour_of(uint32_t material, const std::array<Vertex, 3>& corners) const {
  const Material& own = materials_[material];
  const auto map = [&](TextureRole role) {
    const std::optional<TextureUse>& use = own.texture(role);
    return use ? sample(*use, corners) : glm::vec4(1);
  };
  glm::vec4 colour = own.base_color * map(TextureRole::base_color) *
                     (corners[0].color + corners[1].color + corners[2].color) / 3.0F;
  if (!own.unlit) colour += glm::vec4(own.emissive, 0) * map(TextureRole::emissive);
  if (own.alpha_mode == AlphaMode::opaque) colour.a = 1;
  if (own.transmits) colour.a = 0;
  return glm::min(colour, 1.0F);
}

}  // namespace ptm
