#include "lib/import/gltf_extensions.h"

#include <glm/ext/matrix_transform.hpp>

#include "formats/gltf/materials.h"
#include "formats/gltf/names.h"
#include "lib/import/gltf_walk.h"
#include "lib/import/nodes.h"

namespace ptm::gltf {
namespace {

constexpr const char* kAvif = "EXT_texture_avif";
constexpr const char* kBasis = "KHR_texture_basisu";
constexpr const char* kDds = "MSFT_texture_dds";
constexpr const char* kLaterMeshopt = "KHR_meshopt_compression";
constexpr const char* kRtc = "CESIUM_RTC";
constexpr const char* kSpecularGlossiness = "KHR_materials_pbrSpecularGlossiness";

bool is_used_within(const Json& json, const std::string& name) {
  bool is_used = false;
  for_each_member(json, [&](const std::string& key, const Json& value) {
    is_used = is_used || (key == "extensions" && value.contains(name));
    return key != "extras";
  });
  return is_used;
}

/// One that stands nowhere can only change the rules, as KHR_mesh_quantization does.
bool may_change_data(const Json& root, const std::string& name) {
  constexpr auto kKnown = std::to_array<std::string_view>(
      {kAvif, kDraco, kInstancing, kLaterMeshopt, kLights, kMeshopt, kQuantization, kRtc,
       kTextureTransform, kVisibility, kWebp, "CESIUM_primitive_outline", "EXT_mesh_features",
       "EXT_structural_metadata", "KHR_animation_pointer", "KHR_xmp_json_ld"});
  if (std::ranges::count(kKnown, name) > 0 || name.starts_with("KHR_materials_") ||
      is_material_extension(name))
    return false;
  if (name == kBasis || name == kDds) return !is_used_within(root, name);
  constexpr std::array kOfData = {"accessors", "buffers", "bufferViews",
                                  "images",    "meshes",  "textures"};
  return !is_used_within(root, name) || std::ranges::any_of(kOfData, [&](const char* array) {
    return is_used_within(Member(root)[array].json(), name);
  });
}

/// Every image comes back as PNG, which needs no extension. One that we cannot read is left beside
/// its fallback, and is refused later if it has none.
void unwrap_images(Json& root) {
  const Member textures = Member(root)["textures"];
  for (const char* name : {kWebp, kAvif, kBasis, kDds}) {
    const bool is_read = std::string_view(name) == kWebp || std::string_view(name) == kAvif;
    for (size_t i = 0; i < textures.size(); ++i) {
      const Member source = textures.at(i).extension(name)["source"];
      if (source.exists() && !textures.at(i)["source"].exists())
        root["textures"][i]["source"] = source.json();
      if (is_read) erase_extension(root["textures"][i], name);
    }
    if (is_read) forget_extension(root, name);
  }
}

/// They differ only in what their streams may hold.
void rename_meshopt(Json& root) {
  for (const char* array : {"buffers", "bufferViews"}) {
    for (size_t i = 0; i < Member(root)[array].size(); ++i) {
      const Json later = Member(root)[array].at(i).extension(kLaterMeshopt).json();
      if (later.is_null()) continue;
      root[array][i]["extensions"][kMeshopt] = later;
      erase_extension(root[array][i], kLaterMeshopt);
    }
  }
  forget_extension(root, kLaterMeshopt);
}

void copy_member(const Member& from, Json& to, const char* key) {
  if (from.exists()) to[key] = from.json();
}

}  // namespace

void check_required(const Json& root) {
  for (const Member& name : Member(root)["extensionsRequired"].items()) {
    if (may_change_data(root, name.text())) {
      throw_unsupported("it requires the extension " + name.text() +
                        ", which may change how its data is read; export it without");
    }
  }
}

void undo_storage_extensions(Json& root) {
  unwrap_images(root);
  rename_meshopt(root);
  const glm::dvec3 centre = Member(root).extension(kRtc)["center"].vector(glm::dvec3(0));
  move_scenes(root, glm::translate(glm::dmat4(1), centre));
  erase_extension(root, kRtc);
  forget_extension(root, kRtc);
}

void convert_specular_glossiness(Json& root, const RoughnessMaker& make, LeftOut& left_out) {
  // With this, the reflectance is the specular colour alone.
  constexpr double kIor = 1000;
  for (size_t i = 0; i < Member(root)["materials"].size(); ++i) {
    const Member material = Member(root)["materials"].at(i);
    const Member old = material.extension(kSpecularGlossiness);
    if (!old.exists()) continue;
    left_out.add_minor("fallbacks of specular-glossiness materials",
                       material["pbrMetallicRoughness"].json().empty() ? 0 : 1);
    const double gloss = old["glossinessFactor"].number(1);
    const Member map = old["specularGlossinessTexture"];
    Json pbr = {{"metallicFactor", 0}, {"roughnessFactor", std::clamp(1 - gloss, 0.0, 1.0)}};
    Json specular = Json::object();
    copy_member(old["diffuseFactor"], pbr, "baseColorFactor");
    copy_member(old["diffuseTexture"], pbr, "baseColorTexture");
    copy_member(old["specularFactor"], specular, "specularColorFactor");
    copy_member(map, specular, "specularColorTexture");
    if (map.exists()) {
      const Member textures = Member(root)["textures"];
      const Member texture = textures.at(map["index"].index(textures));
      Json made = {{"source", make(texture["source"].index(Member(root)["images"]),
                                   static_cast<float>(gloss))}};
      copy_member(texture["sampler"], made, "sampler");
      pbr.erase("roughnessFactor");
      pbr["metallicRoughnessTexture"] = map.json();
      pbr["metallicRoughnessTexture"]["index"] = append(root, "textures", made);
    }
    Json& json = root["materials"][i];
    json["pbrMetallicRoughness"] = pbr;
    for (const auto& [name, value] : {std::pair{"KHR_materials_specular", specular},
                                      std::pair{"KHR_materials_ior", Json{{"ior", kIor}}}}) {
      json["extensions"][name] = value;
      use_extension(root, name);
    }
    erase_extension(json, kSpecularGlossiness);
  }
  forget_extension(root, kSpecularGlossiness);
}

}  // namespace ptm::gltf
