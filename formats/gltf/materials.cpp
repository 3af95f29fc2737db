#include "formats/gltf/materials.h"

#include "formats/common/material_json.h"
#include "formats/common/mesh.h"
#include "formats/gltf/names.h"

namespace ptm::gltf {
namespace {

/// The first of the enum where `value` is not in `table`.
template <class Enum, class Table, class Value>
Enum enum_in(const Table& table, const Value& value) {
  return static_cast<Enum>(static_cast<size_t>(std::ranges::find(table, value) - table.begin()) %
                           table.size());
}

float factor(const Member& json, double fallback) {
  return static_cast<float>(json.number(fallback));
}

bool is_texture_info(const std::string& key, const Json& value) {
  return key.ends_with("Texture") && value.is_object() && value.contains("index");
}

class MaterialReader {
 public:
  MaterialReader(const Member& root, const ImageLookup& texture_of)
      : root_(root), texture_of_(texture_of) {}

  [[nodiscard]] Material read_core(const Member& json) const {
    const Member pbr = json["pbrMetallicRoughness"];
    Material material{
        .name = json.name(),
        .base_color = pbr["baseColorFactor"].vector(glm::vec4(1)),
        .emissive = json["emissiveFactor"].vector(glm::vec3(0)) *
                    factor(json.extension(kEmissiveStrength)["emissiveStrength"], 1),
        .metallic = factor(pbr["metallicFactor"], 1),
        .roughness = factor(pbr["roughnessFactor"], 1),
        .normal_scale = factor(json["normalTexture"]["scale"], 1),
        .occlusion_strength = factor(json["occlusionTexture"]["strength"], 1),
        .alpha_mode = enum_in<AlphaMode>(kAlphaModes, json["alphaMode"].text("OPAQUE")),
        .alpha_cutoff = factor(json["alphaCutoff"], 0.5),
        .double_sided = json["doubleSided"].flag(false),
        .unlit = json.extension(kUnlit).exists()};
    for (size_t i = 0; i < kTextureRoles; ++i) {
      const auto role = static_cast<TextureRole>(i);
      material.textures[i] = read_use((is_in_pbr(role) ? pbr : json)[kTextureKeys[i]], role);
    }
    // Many older models have only this retired extension; its diffuse colour is near enough.
    if (const Member old = json.extension("KHR_materials_pbrSpecularGlossiness");
        !old.json().empty() && pbr.json().empty()) {
      material.base_color = old["diffuseFactor"].vector(glm::vec4(1));
      material.metallic = 0;
      material.roughness = 1 - factor(old["glossinessFactor"], 1);
      material.texture(TextureRole::base_color) =
          read_use(old["diffuseTexture"], TextureRole::base_color);
    }
    if (const Member solid = json.extension(kSolid); solid.exists())
      read_solid(solid.json(), material);
    return material;
  }

  void read_extensions(const Member& json, Material& material) const {
    Json kept;
    for (const auto& [name, extension] : json["extensions"].members()) {
      if (!is_material_extension(name)) continue;
      Json& copy = kept[name] = Json::object();
      for (const auto& [key, value] : extension.members()) {
        if (!is_texture_info(key, value.json())) {
          copy[key] = value.json();
        } else if (const std::optional<TextureUse> use = read_use(value, std::nullopt)) {
          copy[key] = {{"index", material.extension_textures.size()}};
          if (value["scale"].exists()) copy[key]["scale"] = value["scale"].json();
          material.extension_textures.push_back(*use);
        }
      }
    }
    if (!kept.is_null()) material.extensions = compact_text(kept);
    material.transmits = json.extension(kTransmission)["transmissionFactor"].number(0) > 0;
  }

 private:
  [[nodiscard]] std::optional<TextureUse> read_use(const Member& info,
                                                   std::optional<TextureRole> role) const {
    if (!info.exists()) return std::nullopt;
    const Member texture = root_["textures"].at(info["index"].index(root_["textures"]));
    const Member transform = info.extension(kTextureTransform);
    const uint64_t uv_set = transform["texCoord"].whole(info["texCoord"].whole(0));
    if (!texture["source"].exists() || uv_set >= kUvSets) return std::nullopt;
    const std::optional<uint32_t> image =
        texture_of_(texture["source"].index(root_["images"]), role);
    if (!image) return std::nullopt;
    const Member samplers = root_["samplers"];
    const Member sampler =
        samplers.at(texture["sampler"].optional_index(samplers).value_or(UINT32_MAX));
    return TextureUse{
        .texture = *image,
        .uv_set = static_cast<uint8_t>(uv_set),
        .wrap = {enum_in<Wrap>(kWrapCodes, sampler["wrapS"].whole(0)),
                 enum_in<Wrap>(kWrapCodes, sampler["wrapT"].whole(0))},
        .nearest = sampler["magFilter"].whole(kLinear) == kNearest,
        .transform = {transform["offset"].vector(glm::vec2(0)),
                      transform["scale"].vector(glm::vec2(1)), factor(transform["rotation"], 0)}};
  }

  const Member& root_;
  const ImageLookup& texture_of_;
};

}  // namespace

bool is_material_extension(std::string_view name) {
  return (name.starts_with("KHR_materials_") || name.starts_with("EXT_materials_")) &&
         name != kUnlit && name != kEmissiveStrength && name != kVariants;
}

Material read_material(const Member& root, uint32_t index, const ImageLookup& texture_of,
                       bool with_extensions) {
  const MaterialReader reader(root, texture_of);
  const Member json = root["materials"].at(index);
  Material material = reader.read_core(json);
  if (with_extensions) reader.read_extensions(json, material);
  return material;
}

std::vector<Material> materials_of(const Json& json, const Graph& graph,
                                   std::span<const std::optional<uint32_t>> image_textures) {
  uint32_t count = graph.material_count;
  for (const MeshEntry& mesh : graph.meshes) {
    for (const Primitive& primitive : mesh.primitives)
      count = std::max(count, primitive.material + 1);
  }
  std::vector<Material> materials;
  materials.reserve(count);
  for (uint32_t i = 0; i < count; ++i) {
    materials.push_back(read_material(
        Member(json), i,
        [&](uint32_t image, std::optional<TextureRole>) { return image_textures[image]; }));
  }
  return materials;
}

void for_each_texture_info(Json& material, const std::function<void(Json&)>& visit) {
  if (!material.is_structured()) return;
  for (const auto& [key, value] : material.items()) {
    if (is_texture_info(key, value)) {
      visit(value);
    } else if (key != "extras") {
      for_each_texture_info(value, visit);
    }
  }
}

}  // namespace ptm::gltf
