#include "lib/pack/reflections.h"

#include "formats/gltf/materials.h"
#include "lib/image/read.h"

namespace ptm {
namespace {

/// The roughness that a hundredth of a metallic-roughness map is below: of its metal, and of all.
struct Polish {
  float of_metal = 1;
  float of_any = 1;
};

float low_end(const std::array<uint64_t, 256>& counts, uint64_t pixels) {
  uint64_t below = 0;
  for (size_t level = 0; level < counts.size(); ++level) {
    below += counts[level];
    if (100 * below > pixels) return static_cast<float>(level) / 255;
  }
  return INFINITY;
}

Polish polish_of(const TextureSource& texture) {
  // It warns when it is coded.
  Log silent;
  const Image image = decode_image(texture.file, texture.path, silent);
  const ImageShape& shape = image.shape;
  std::array<uint64_t, 256> of_metal{};
  std::array<uint64_t, 256> of_any{};
  for (size_t at = 0; at < shape.sample_count(); at += shape.channels) {
    const auto channel = [&](size_t c) {
      return image.sample(at + (shape.channels > 2 ? c : 0)) >> (shape.bits - 8);
    };
    ++of_any[channel(1)];
    of_metal[channel(1)] += channel(2) >> 7;
  }
  return {low_end(of_metal, shape.pixel_count()), low_end(of_any, shape.pixel_count())};
}

}  // namespace

std::vector<bool> bends_reflections(const Model& model) {
  constexpr float kPolished = 0.25F;
  const gltf::Document& document = model.document;
  std::vector<bool> bends(model.textures.size());
  std::map<uint32_t, Polish> known;
  for (const Material& material :
       gltf::materials_of(document.json, gltf::Graph(document.json), document.image_textures)) {
    const std::optional<TextureUse>& normals = material.texture(TextureRole::normal);
    if (!normals || (material.metallic < 0.5F && !material.transmits)) continue;
    Polish polish;
    if (const auto& map = material.texture(TextureRole::metallic_roughness)) {
      if (!known.contains(map->texture))
        known[map->texture] = polish_of(model.textures[map->texture]);
      polish = known[map->texture];
    }
    if (material.roughness * (material.transmits ? polish.of_any : polish.of_metal) < kPolished)
      bends[normals->texture] = true;
  }
  return bends;
}

}  // namespace ptm
