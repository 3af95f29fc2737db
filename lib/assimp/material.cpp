#include "lib/assimp/material.h"

#include <assimp/commonMetaData.h>
#include <assimp/scene.h>

#include <map>
#include <set>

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
  std::vector<ClassicImage>& all;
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
      if (t.mRotation != 0) result.leave_out("the centres about which textures are turned");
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
            ? ClassicImage{reference}
            : ClassicImage{aiScene::GetShortFilename(reference.c_str()), file_of(*embedded)});
    return entry->second;
  }

  const aiMaterial& source;
  const aiScene& scene;
  NamedImages& images;
  ForeignScene& result;
};

float factor_of(const aiMaterial& source, float fallback, const char* key, unsigned type = 0,
                unsigned index = 0) {
  source.Get(key, type, index, fallback);
  return fallback;
}

glm::vec3 colour_of(const aiMaterial& source, float fallback, const char* key, unsigned type,
                    unsigned index) {
  aiColor3D colour(fallback);
  source.Get(key, type, index, colour);
  return {colour.r, colour.g, colour.b};
}

ClassicSurface plain_surface_of(const aiMaterial& source, const TextureReader& textures) {
  // Exporters disagree on which end is clear, and nobody models what cannot be seen.
  const float opacity = factor_of(source, 1, AI_MATKEY_OPACITY);
  ClassicSurface surface{
      .colour = {colour_of(source, 0.8F, AI_MATKEY_COLOR_DIFFUSE), opacity > 0 ? opacity : 1},
      .glow = colour_of(source, 0, AI_MATKEY_COLOR_EMISSIVE),
      .maps_replace_colours = true};
  surface.map(Slot::colour) = textures.read({aiTextureType_BASE_COLOR, aiTextureType_DIFFUSE});
  surface.map(Slot::normal) = textures.read({aiTextureType_NORMALS, aiTextureType_NORMAL_CAMERA});
  surface.map(Slot::occlusion) =
      textures.read({aiTextureType_AMBIENT_OCCLUSION, aiTextureType_LIGHTMAP});
  surface.map(Slot::emissive) =
      textures.read({aiTextureType_EMISSION_COLOR, aiTextureType_EMISSIVE});
  surface.map(Slot::opacity) = textures.read({aiTextureType_OPACITY});
  return surface;
}

bool has_in_metadata(const aiScene& scene, const char* key, std::string_view words) {
  aiString text;
  return scene.mMetaData != nullptr && scene.mMetaData->Get(key, text) &&
         std::string_view(text.C_Str()).find(words) != std::string_view::npos;
}

void add_finish(const aiMaterial& source, const TextureReader& textures, ClassicSurface& surface) {
  const bool is_fbx = has_in_metadata(textures.scene, AI_METADATA_SOURCE_FORMAT, "FBX");
  // With no colour beside it; Maya writes 1 with black for opaque.
  const float transparency = factor_of(source, 0, AI_MATKEY_TRANSPARENCYFACTOR);
  if (is_fbx && surface.colour.a == 1 && transparency > 0 && transparency < 1)
    surface.colour.a = 1 - transparency;
  if (colour_of(source, 0, AI_MATKEY_COLOR_SPECULAR) != glm::vec3(0))
    surface.shininess = factor_of(source, 0, AI_MATKEY_SHININESS);
  surface.metallic = factor_of(source, factor_of(source, 0, "$raw.3dsMax|main|metalness"),
                               AI_MATKEY_METALLIC_FACTOR);
  // Blender has put its own factors in FBX's.
  if (is_fbx && has_in_metadata(textures.scene, AI_METADATA_SOURCE_GENERATOR, "Blender")) {
    surface.roughness = 1 - (std::sqrt(std::abs(factor_of(source, 0, AI_MATKEY_SHININESS))) / 10);
    surface.metallic = factor_of(source, 0, AI_MATKEY_REFLECTIVITY);
  }
  for (const char* key : {"$raw.3dsMax|main|roughness", "$raw.3dsMax|Parameters|roughness",
                          "$raw.Maya|roughness", "$raw.Maya|specularRoughness"}) {
    if (const float roughness = factor_of(source, -1, key); roughness >= 0)
      surface.roughness = roughness;
  }
  surface.map(Slot::height) = textures.read({aiTextureType_HEIGHT, aiTextureType_DISPLACEMENT});
  surface.map(Slot::specular) = textures.read({aiTextureType_SPECULAR});
  surface.map(Slot::metalness) = textures.read({aiTextureType_METALNESS});
  if (const auto map = textures.read({aiTextureType_DIFFUSE_ROUGHNESS})) {
    surface.map(Slot::roughness) = map;
  } else if (const auto other = textures.read({aiTextureType_SHININESS})) {
    const std::string& reference = textures.images.all[other->texture].reference;
    surface.map(shininess_slot(reference, is_fbx ? Slot::roughness : Slot::gloss)) = other;
  }
}

/// Each file that the material names, in any slot or layer, and that the surface has not.
void account_for_maps(const aiMaterial& source, const ClassicSurface& surface,
                      const NamedImages& images, ForeignScene& result) {
  std::set<std::string> unused;
  for (const aiMaterialProperty* property : std::span(source.mProperties, source.mNumProperties)) {
    const std::string_view key = property->mKey.C_Str();
    aiString name;
    if ((key != "$tex.file" && !key.ends_with("|file")) ||
        source.Get(property->mKey.C_Str(), property->mSemantic, property->mIndex, name) !=
            AI_SUCCESS)
      continue;
    const auto image = images.numbers.find(name.C_Str());
    const bool is_used =
        image != images.numbers.end() &&
        std::ranges::any_of(surface.maps, [&](const std::optional<TextureUse>& use) {
          return use && use->texture == image->second;
        });
    if (!is_used && name.length > 0) unused.insert(aiScene::GetShortFilename(name.C_Str()));
  }
  for (const std::string& name : unused) result.leave_out("the map " + in_quotes(name));
}

}  // namespace

void add_materials(const aiScene& scene, ForeignForm form, ForeignScene& result) {
  std::set<unsigned> under_colours;
  std::set<unsigned> bare;
  for (const aiMesh* mesh : std::span(scene.mMeshes, scene.mNumMeshes))
    (mesh->HasVertexColors(0) ? under_colours : bare).insert(mesh->mMaterialIndex);
  NamedImages images{result.images};
  for (unsigned i = 0; i < scene.mNumMaterials; ++i) {
    const aiMaterial& source = *scene.mMaterials[i];
    const TextureReader textures{source, scene, images, result};
    result.materials.push_back({source.GetName().C_Str(), plain_surface_of(source, textures)});
    auto& [name, surface] = result.materials.back();
    if (form == ForeignForm::as_release_1 || !(bare.contains(i) || under_colours.contains(i)))
      continue;
    add_finish(source, textures, surface);
    account_for_maps(source, surface, images, result);
    // Assimp's own grey would darken them.
    if (!bare.contains(i) && (name.empty() || name == AI_DEFAULT_MATERIAL_NAME))
      surface.colour = {1, 1, 1, surface.colour.a};
  }
}

}  // namespace ptm
