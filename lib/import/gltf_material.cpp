#include <fmt/core.h>

#include <algorithm>

#include "lib/asset/gltf_names.h"
#include "lib/import/gltf_parts.h"

namespace ptm::gltf {
namespace {

/// The first of the enum where `value` is not in `table`.
template <class Enum, class Table, class Value>
Enum enum_in(const Table& table, const Value& value) {
  return static_cast<Enum>(static_cast<size_t>(std::ranges::find(table, value) - table.begin()) %
                           table.size());
}

std::optional<uint32_t> read_image(const Json& index, TextureRole role, Document& document,
                                   SceneBuilder& builder) {
  const Json& image = document.item("images", index);
  const auto number = index.get<size_t>();
  const std::string name = image.value("name", fmt::format("image {}", number));
  if (!image.contains("uri"))
    return builder.embedded_texture(
        number, name, [&] { return to_bytes(document.view(image.at("bufferView"))); });
  const auto& uri = image.at("uri").get_ref<const std::string&>();
  if (uri.starts_with("data:"))
    return builder.embedded_texture(number, name, [&] { return decode_data_uri(uri); });
  return builder.texture_from_file(uri, builder.source().parent_path(), role);
}

std::optional<TextureUse> read_texture(const Json& info, TextureRole role, Document& document,
                                       SceneBuilder& builder) {
  const Json& texture = document.item("textures", info.at("index"));
  const Json& holder =
      texture.contains("source") ? texture : extension(texture, "EXT_texture_webp");
  if (!holder.contains("source")) return std::nullopt;
  const Json& transform = extension(info, "KHR_texture_transform");
  const auto uv_set = size_in(transform, "texCoord", size_in(info, "texCoord", 0));
  if (uv_set >= kUvSets) {
    builder.leave_out("textures on a third UV set");
    return std::nullopt;
  }
  const std::optional<uint32_t> image = read_image(holder.at("source"), role, document, builder);
  if (!image) return std::nullopt;
  const Json& sampler = texture.contains("sampler")
                            ? document.item("samplers", texture.at("sampler"))
                            : member(texture, "sampler");
  return TextureUse{.texture = *image,
                    .uv_set = static_cast<uint8_t>(uv_set),
                    .wrap = {enum_in<Wrap>(kWrapCodes, size_in(sampler, "wrapS", 0)),
                             enum_in<Wrap>(kWrapCodes, size_in(sampler, "wrapT", 0))},
                    .nearest = size_in(sampler, "magFilter", kLinear) == kNearest,
                    .transform = {vector_in(transform, "offset", glm::vec2(0)),
                                  vector_in(transform, "scale", glm::vec2(1)),
                                  transform.value("rotation", 0.0F)}};
}

}  // namespace

Material read_material(const Json& json, Document& document, SceneBuilder& builder) {
  const Json& pbr = member(json, "pbrMetallicRoughness");
  const float strength =
      extension(json, "KHR_materials_emissive_strength").value("emissiveStrength", 1.0F);
  Material material{
      .name = json.value("name", ""),
      .base_color = vector_in(pbr, "baseColorFactor", glm::vec4(1)),
      .emissive = vector_in(json, "emissiveFactor", glm::vec3(0)) * strength,
      .metallic = pbr.value("metallicFactor", 1.0F),
      .roughness = pbr.value("roughnessFactor", 1.0F),
      .normal_scale = member(json, "normalTexture").value("scale", 1.0F),
      .occlusion_strength = member(json, "occlusionTexture").value("strength", 1.0F),
      .alpha_mode = enum_in<AlphaMode>(kAlphaModes, json.value("alphaMode", "OPAQUE")),
      .alpha_cutoff = json.value("alphaCutoff", 0.5F),
      .double_sided = json.value("doubleSided", false),
      .unlit = member(json, "extensions").contains("KHR_materials_unlit")};
  for (size_t role = 0; role < kTextureRoles; ++role) {
    const Json::json_pointer pointer(kTexturePointers[role]);
    if (!json.contains(pointer)) continue;
    material.textures[role] =
        read_texture(json.at(pointer), static_cast<TextureRole>(role), document, builder);
  }
  // Many older models have only this retired extension; its diffuse colour is near enough.
  if (const Json& old = extension(json, "KHR_materials_pbrSpecularGlossiness");
      !old.empty() && pbr.empty()) {
    material.base_color = vector_in(old, "diffuseFactor", glm::vec4(1));
    material.metallic = 0;
    material.roughness = 1 - old.value("glossinessFactor", 1.0F);
    if (old.contains("diffuseTexture")) {
      material.texture(TextureRole::base_color) =
          read_texture(old.at("diffuseTexture"), TextureRole::base_color, document, builder);
    }
  }
  return material;
}

}  // namespace ptm::gltf
