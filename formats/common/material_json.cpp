#include "formats/common/material_json.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/common/json.h"
#include "formats/common/limits.h"
#include "formats/common/mesh.h"

namespace ptm {
namespace {

constexpr uint32_t kMaxMaterialsText = 8 << 20;

using Names = std::array<std::string_view, 3>;
const Names& names_of(AlphaMode /*unused*/) {
  static constexpr Names kNames = {"opaque", "mask", "blend"};
  return kNames;
}
const Names& names_of(Wrap /*unused*/) {
  static constexpr Names kNames = {"repeat", "clamp", "mirror"};
  return kNames;
}
const Names& names_of(Pattern /*unused*/) { return kPatternNames; }

constexpr std::array<const char*, kTextureRoles> kRoleKeys = {
    "base_color_texture", "metallic_roughness_texture", "normal_texture", "occlusion_texture",
    "emissive_texture"};

template <class T>
concept Vector = requires { T::length(); };

/// Calls `visit(key, field, the field's default)` for each plain field.
template <class Visit>
void for_each_field(Material& m, const Visit& visit) {
  const Material plain;
  visit("name", m.name, plain.name);
  visit("base_color", m.base_color, plain.base_color);
  visit("emissive", m.emissive, plain.emissive);
  visit("metallic", m.metallic, plain.metallic);
  visit("roughness", m.roughness, plain.roughness);
  visit("normal_scale", m.normal_scale, plain.normal_scale);
  visit("occlusion_strength", m.occlusion_strength, plain.occlusion_strength);
  visit("alpha_mode", m.alpha_mode, plain.alpha_mode);
  visit("alpha_cutoff", m.alpha_cutoff, plain.alpha_cutoff);
  visit("double_sided", m.double_sided, plain.double_sided);
  visit("unlit", m.unlit, plain.unlit);
  visit("transmits", m.transmits, plain.transmits);
}

template <class Visit>
void for_each_field(TextureUse& use, const Visit& visit) {
  const TextureUse plain;
  visit("texture", use.texture, UINT32_MAX);
  visit("uv_set", use.uv_set, plain.uv_set);
  visit("wrap_u", use.wrap[0], plain.wrap[0]);
  visit("wrap_v", use.wrap[1], plain.wrap[1]);
  visit("nearest", use.nearest, plain.nearest);
  visit("offset", use.transform.offset, plain.transform.offset);
  visit("scale", use.transform.scale, plain.transform.scale);
  visit("rotation", use.transform.rotation, plain.transform.rotation);
}

template <class Visit>
void for_each_field(Solid& solid, const Visit& visit) {
  const Solid plain;
  visit("pattern", solid.pattern, plain.pattern);
  visit("scale", solid.scale, plain.scale);
  visit("ground", solid.ground, plain.ground);
  visit("grain", solid.grain, plain.grain);
  visit("seed", solid.seed, plain.seed);
}

template <class AnyJson = OrderedJson, class Record>
AnyJson write_fields(Record record) {
  AnyJson json = AnyJson::object();
  for_each_field(record, [&]<class T>(const char* key, const T& field, const T& plain) {
    if (field == plain) return;
    if constexpr (Vector<T>) {
      json[key] = json_of_vector(field);
    } else if constexpr (std::is_enum_v<T>) {
      json[key] = names_of(field).at(static_cast<size_t>(field));
    } else if constexpr (std::is_floating_point_v<T>) {
      json[key] = brief(field);
    } else {
      json[key] = field;
    }
  });
  return json;
}

template <class Record>
Record read_fields(const Json& json) {
  expect(json.is_object(), "the materials are not as specified");
  Record record;
  for_each_field(record, [&]<class T>(const char* key, T& field, const T& /*plain*/) {
    if (!json.contains(key)) return;
    if constexpr (Vector<T>) {
      field = vector_from<T>(json.at(key));
    } else if constexpr (std::is_enum_v<T>) {
      const Names& names = names_of(field);
      const auto index = static_cast<size_t>(
          std::ranges::find(names, json.at(key).get<std::string>()) - names.begin());
      if (index == names.size())
        throw_unsupported(
            fmt::format("the {} {} is unknown; upgrade ptm", key, compact_text(json.at(key))));
      field = static_cast<T>(index);
    } else if constexpr (std::is_arithmetic_v<T> && !std::is_same_v<T, bool>) {
      field = number_from<T>(json.at(key));
    } else {
      json.at(key).get_to(field);
    }
  });
  return record;
}

OrderedJson json_of(const Material& material) {
  OrderedJson json = write_fields(material);
  for (size_t role = 0; role < kTextureRoles; ++role) {
    if (const auto& use = material.textures[role]) json[kRoleKeys[role]] = write_fields(*use);
  }
  if (material.solid) json["solid"] = write_fields(*material.solid);
  if (!material.extensions.empty()) json["extensions"] = parse_shallow(material.extensions);
  for (const TextureUse& use : material.extension_textures)
    json["extension_textures"].push_back(write_fields(use));
  return json;
}

Material material_from(const Json& json, size_t texture_count) {
  auto material = read_fields<Material>(json);
  for (size_t role = 0; role < kTextureRoles; ++role) {
    if (json.contains(kRoleKeys[role]))
      material.textures[role] = read_fields<TextureUse>(json.at(kRoleKeys[role]));
  }
  if (json.contains("extensions")) {
    expect(json.at("extensions").is_object(), "the materials are not as specified");
    material.extensions = compact_text(json.at("extensions"));
    for (const Json& use : json.value("extension_textures", Json::array()))
      material.extension_textures.push_back(read_fields<TextureUse>(use));
  }
  for_each_texture(material, [&](const TextureUse& use) {
    expect(use.texture < texture_count && use.uv_set < kUvSets,
           "a material's texture is out of range");
  });
  if (json.contains("solid")) read_solid(json.at("solid"), material);
  return material;
}

}  // namespace

Json json_of_solid(const Solid& solid) { return write_fields<Json>(solid); }

void read_solid(const Json& json, Material& material) {
  try {
    material.solid = read_fields<Solid>(json);
  } catch (const Json::exception&) {
    throw_corrupt("the materials are not as specified");
  }
  expect(std::isnormal(material.solid->scale) && material.solid->scale > 0 &&
             material.alpha_mode == AlphaMode::opaque &&
             used_textures({&material, 1}, Maps::colours).empty(),
         "a solid material makes no sense");
}

void write_materials(ByteWriter& out, std::span<const Material> materials) {
  OrderedJson list = OrderedJson::array();
  for (const Material& material : materials) list.push_back(json_of(material));
  const std::string text = compact_text(list);
  within_limit(text.size(), kMaxMaterialsText, "bytes of materials");
  out.sized(as_bytes(text));
}

std::vector<Material> read_materials(ByteReader& reader, size_t texture_count) {
  std::vector<Material> materials;
  const std::string_view text = as_text(reader.sized());
  within_limit(text.size(), kMaxMaterialsText, "bytes of materials");
  try {
    const Json list = parse_shallow(text);
    expect(list.is_array(), "the materials are not a list");
    materials.reserve(within_limit(list.size(), kMaxMaterials, "materials"));
    for (const Json& json : list) materials.push_back(material_from(json, texture_count));
  } catch (const Json::exception&) {
    throw_corrupt("the materials are not as specified");
  }
  return materials;
}

}  // namespace ptm
