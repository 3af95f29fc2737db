#include "lib/import/assimp_material.h"

#include <assimp/scene.h>

#include "lib/base/text.h"
#include "lib/image/write.h"

namespace ptm {
namespace {

Bytes file_of(const aiTexture& texture) {
  // A height of 0 marks an image file, whose size is in the width.
  if (texture.mHeight == 0)
    return to_bytes({reinterpret_cast<const uint8_t*>(texture.pcData), texture.mWidth});
  Image image = Image::blank({texture.mWidth, texture.mHeight, 4, 8});
  uint8_t* out = image.data.data();
  for (const aiTexel& texel : std::span(texture.pcData, image.shape.pixel_count())) {
    out = std::ranges::copy(std::array{texel.r, texel.g, texel.b, texel.a}, out).out;
  }
  return encode_png(image, PngEffort::fast);
}

Wrap wrap_of(aiTextureMapMode mode) {
  if (mode == aiTextureMapMode_Mirror) return Wrap::mirror;
  return mode == aiTextureMapMode_Clamp || mode == aiTextureMapMode_Decal ? Wrap::clamp
                                                                          : Wrap::repeat;
}

struct TextureReader {
  /// The first of `types` that the material has.
  [[nodiscard]] std::optional<TextureUse> read(TextureRole role,
                                               std::initializer_list<aiTextureType> types) const {
    for (const aiTextureType type : types) {
      aiString name;
      unsigned uv_set = 0;
      std::array<aiTextureMapMode, 3> modes{};
      if (source.GetTexture(type, 0, &name, nullptr, &uv_set, nullptr, nullptr, modes.data()) !=
              AI_SUCCESS ||
          name.length == 0) {
        continue;
      }
      const std::optional<uint32_t> texture = image(name, role);
      if (!texture) return std::nullopt;
      aiUVTransform t;
      source.Get(AI_MATKEY_UVTRANSFORM(type, 0), t);
      return TextureUse{.texture = *texture,
                        .uv_set = static_cast<uint8_t>(uv_set < kUvSets ? uv_set : 0),
                        .wrap = {wrap_of(modes[0]), wrap_of(modes[1])},
                        .transform = {{t.mTranslation.x, 1 - t.mScaling.y - t.mTranslation.y},
                                      {t.mScaling.x, t.mScaling.y},
                                      t.mRotation}};
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<uint32_t> image(const aiString& name, TextureRole role) const {
    const std::string reference = decode_text(as_bytes(name.C_Str()));
    if (const aiTexture* embedded = scene.GetEmbeddedTexture(name.C_Str())) {
      return builder.embedded_texture(aiScene::GetShortFilename(reference.c_str()),
                                      file_of(*embedded));
    }
    return builder.texture_from_file(reference, builder.source().parent_path(), role);
  }

  const aiMaterial& source;
  const aiScene& scene;
  SceneBuilder& builder;
};

}  // namespace

Material material_of(const aiMaterial& source, const aiScene& scene, SceneBuilder& builder) {
  // These formats seldom say whether a face has a back, and their programs mostly draw one.
  Material material{.name = source.GetName().C_Str(), .double_sided = true};
  aiColor3D diffuse(0.8F, 0.8F, 0.8F);
  aiColor3D glow;
  float opacity = 1;
  source.Get(AI_MATKEY_COLOR_DIFFUSE, diffuse);
  source.Get(AI_MATKEY_COLOR_EMISSIVE, glow);
  source.Get(AI_MATKEY_OPACITY, opacity);
  // Exporters disagree on which end is clear, and nobody models what cannot be seen.
  if (opacity <= 0) opacity = 1;

  const TextureReader textures{source, scene, builder};
  using enum TextureRole;
  material.texture(base_color) =
      textures.read(base_color, {aiTextureType_BASE_COLOR, aiTextureType_DIFFUSE});
  material.texture(normal) =
      textures.read(normal, {aiTextureType_NORMALS, aiTextureType_NORMAL_CAMERA});
  material.texture(occlusion) =
      textures.read(occlusion, {aiTextureType_AMBIENT_OCCLUSION, aiTextureType_LIGHTMAP});
  material.texture(emissive) =
      textures.read(emissive, {aiTextureType_EMISSION_COLOR, aiTextureType_EMISSIVE});
  // Here a map takes the place of its colour.
  material.base_color = material.texture(base_color)
                            ? glm::vec4(1, 1, 1, opacity)
                            : glm::vec4(diffuse.r, diffuse.g, diffuse.b, opacity);
  material.emissive = material.texture(emissive) ? glm::vec3(1) : glm::vec3(glow.r, glow.g, glow.b);
  if (opacity < 1) material.alpha_mode = AlphaMode::blend;
  if (const auto map = textures.read(occlusion, {aiTextureType_OPACITY}))
    builder.apply_opacity_map(material, *map);
  return material;
}

}  // namespace ptm
