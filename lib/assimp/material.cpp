#include "lib/assimp/material.h"

#include <assimp/scene.h>

#include <map>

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

struct NamedImages {
  std::vector<ForeignImage>& all;
  std::map<std::string, uint32_t> numbers;
};

struct TextureReader {
  /// The first of `types` that the material has.
  [[nodiscard]] std::optional<TextureUse> read(std::initializer_list<aiTextureType> types) const {
    for (const aiTextureType type : types) {
      aiString name;
      unsigned uv_set = 0;
      std::array<aiTextureMapMode, 3> modes{};
      if (source.GetTexture(type, 0, &name, nullptr, &uv_set, nullptr, nullptr, modes.data()) !=
              AI_SUCCESS ||
          name.length == 0) {
        continue;
      }
      if (uv_set >= kUvSets) {
        result.leave_out("textures on a third UV set");
        continue;
      }
      aiUVTransform t;
      source.Get(AI_MATKEY_UVTRANSFORM(type, 0), t);
      return TextureUse{.texture = image(name),
                        .uv_set = static_cast<uint8_t>(uv_set),
                        .wrap = {wrap_of(modes[0]), wrap_of(modes[1])},
                        .transform = {{t.mTranslation.x, 1 - t.mScaling.y - t.mTranslation.y},
                                      {t.mScaling.x, t.mScaling.y},
                                      t.mRotation}};
    }
    return std::nullopt;
  }

  [[nodiscard]] uint32_t image(const aiString& name) const {
    const auto [entry, added] = images.numbers.try_emplace(name.C_Str(), images.all.size());
    if (!added) return entry->second;
    const std::string reference = decode_text(as_bytes(name.C_Str()));
    const aiTexture* embedded = scene.GetEmbeddedTexture(name.C_Str());
    images.all.push_back(
        embedded == nullptr
            ? ForeignImage{reference}
            : ForeignImage{aiScene::GetShortFilename(reference.c_str()), file_of(*embedded)});
    return entry->second;
  }

  const aiMaterial& source;
  const aiScene& scene;
  NamedImages& images;
  ForeignScene& result;
};

ForeignMaterial material_of(const aiMaterial& source, const TextureReader& textures) {
  aiColor3D diffuse(0.8F, 0.8F, 0.8F);
  aiColor3D glow;
  float opacity = 1;
  source.Get(AI_MATKEY_COLOR_DIFFUSE, diffuse);
  source.Get(AI_MATKEY_COLOR_EMISSIVE, glow);
  source.Get(AI_MATKEY_OPACITY, opacity);
  // Exporters disagree on which end is clear, and nobody models what cannot be seen.
  if (opacity <= 0) opacity = 1;

  Material maps;
  using enum TextureRole;
  maps.texture(base_color) = textures.read({aiTextureType_BASE_COLOR, aiTextureType_DIFFUSE});
  maps.texture(normal) = textures.read({aiTextureType_NORMALS, aiTextureType_NORMAL_CAMERA});
  maps.texture(occlusion) =
      textures.read({aiTextureType_AMBIENT_OCCLUSION, aiTextureType_LIGHTMAP});
  maps.texture(emissive) = textures.read({aiTextureType_EMISSION_COLOR, aiTextureType_EMISSIVE});
  return {source.GetName().C_Str(),
          {{diffuse.r, diffuse.g, diffuse.b, opacity},
           {glow.r, glow.g, glow.b},
           maps.textures,
           textures.read({aiTextureType_OPACITY})}};
}

}  // namespace

void add_materials(const aiScene& scene, ForeignScene& result) {
  NamedImages images{result.images};
  for (const aiMaterial* material : std::span(scene.mMaterials, scene.mNumMaterials))
    result.materials.push_back(material_of(*material, {*material, scene, images, result}));
}

}  // namespace ptm
