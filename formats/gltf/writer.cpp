#include "formats/gltf/writer.h"

#include <glm/ext/matrix_transform.hpp>
#include <glm/gtc/type_ptr.hpp>

#include "formats/common/material_json.h"
#include "formats/gltf/materials.h"
#include "formats/gltf/names.h"

namespace ptm::gltf {
namespace {

std::string uv_name(size_t set) { return "TEXCOORD_" + std::to_string(set); }

/// What has its default is left out.
void set_factor(Json& object, const char* key, float value, float plain) {
  if (value != plain) object[key] = brief(value);
}

template <class Vector>
void set_factor(Json& object, const char* key, const Vector& value, float plain) {
  if (value != Vector(plain)) object[key] = json_of_vector(value);
}

}  // namespace

Document empty_document() {
  return {{{"asset", {{"version", "2.0"}, {"generator", "ptm"}}},
           {"scene", 0},
           {"scenes", Json::array({Json::object()})}}};
}

Json add_primitive(Document& document, const Mesh& mesh) {
  Json attributes;
  const auto add = [&](const std::string& name, const auto& get) {
    Accessor accessor = accessor_for<decltype(get(Vertex()))>();
    accessor.words.reserve(mesh.vertices.size() * accessor.type.width());
    for (const Vertex& vertex : mesh.vertices) accessor.push(get(vertex));
    attributes[name] = append_accessor(document, std::move(accessor));
  };
  add("POSITION", [](const Vertex& v) { return v.position; });
  if (mesh.attributes.normals) add("NORMAL", [](const Vertex& v) { return v.normal; });
  for (size_t set = 0; set < mesh.attributes.uv_sets; ++set)
    add(uv_name(set), [&](const Vertex& v) { return v.uv[set]; });
  if (mesh.attributes.colors) add("COLOR_0", [](const Vertex& v) { return v.color; });
  Accessor indices{kIndexType, std::vector<uint32_t>(3 * mesh.triangles.size())};
  copy_bytes(bytes_of(mesh.triangles), indices.words.data());
  return {{"attributes", attributes},
          {"indices", append_accessor(document, std::move(indices))},
          {"material", mesh.material}};
}

Json placed(Json node, const glm::dmat4& transform) {
  if (transform != glm::dmat4(1))
    node["matrix"] = std::vector(glm::value_ptr(transform), glm::value_ptr(transform) + 16);
  return node;
}

void add_root(Json& root, Json node) {
  const uint32_t index = append(root, "nodes", std::move(node));
  root["scenes"][0]["nodes"].push_back(index);
}

Json add_camera(Json& root, const Viewpoint& view) {
  const uint32_t camera =
      append(root, "cameras",
             {{"type", "perspective"},
              {"perspective", {{"yfov", glm::radians(view.fov)}, {"znear", 0.05}}}});
  return placed({{"camera", camera}, {"name", view.name}},
                glm::inverse(glm::lookAt(view.eye, view.target, up_for(view.target - view.eye))));
}

void add_light(Json& root, const Light& light) {
  use_extension(root, kLights);
  const uint32_t index = append(root["extensions"][kLights], "lights", parse_shallow(light.gltf));
  glm::dmat4 transform =
      glm::transpose(glm::lookAt(glm::dvec3(0), light.direction, up_for(light.direction)));
  transform[3] = glm::dvec4(light.position, 1);
  add_root(root, placed({{"extensions", {{kLights, {{"light", index}}}}}}, transform));
}

void MaterialWriter::add_image(uint32_t texture, const std::string& name) {
  image_of_texture_[texture] = append(document_.json, "images", {{"name", name}});
  document_.image_textures.emplace_back(texture);
}

uint32_t MaterialWriter::shared(const char* array, const Json& item) {
  const auto [entry, is_new] = indices_.try_emplace(item);
  if (is_new) entry->second = append(document_.json, array, item);
  return entry->second;
}

Json& MaterialWriter::extension(Json& owner, const std::string& name) {
  use_extension(document_.json, name);
  return owner["extensions"][name] = Json::object();
}

Json MaterialWriter::texture_info(const TextureUse& use) {
  Json texture = {{"source", image_of_texture_.at(use.texture)}};
  if (use.wrap != TextureUse().wrap || use.nearest) {
    texture["sampler"] =
        shared("samplers", {{"wrapS", kWrapCodes.at(static_cast<size_t>(use.wrap[0]))},
                            {"wrapT", kWrapCodes.at(static_cast<size_t>(use.wrap[1]))},
                            {"magFilter", use.nearest ? kNearest : kLinear}});
  }
  Json info = {{"index", shared("textures", texture)}};
  if (use.uv_set > 0) info["texCoord"] = use.uv_set;
  if (use.transform == UvTransform()) return info;
  Json& transform = extension(info, kTextureTransform);
  set_factor(transform, "offset", use.transform.offset, 0);
  set_factor(transform, "scale", use.transform.scale, 1);
  set_factor(transform, "rotation", use.transform.rotation, 0);
  return info;
}

Json MaterialWriter::json_of(const Material& m) {
  Json json = Json::object();
  if (!m.extensions.empty()) {
    json["extensions"] = parse_shallow(m.extensions);
    for (const auto& item : json["extensions"].items()) use_extension(document_.json, item.key());
    for_each_texture_info(json, [&](Json& info) {
      const auto index = number_from<uint32_t>(info["index"]);
      expect(index < m.extension_textures.size(), "a material's texture is out of range");
      info.update(texture_info(m.extension_textures[index]));
    });
  }
  if (!m.name.empty()) json["name"] = m.name;
  Json& pbr = json["pbrMetallicRoughness"] = Json::object();
  set_factor(pbr, "baseColorFactor", m.base_color, 1);
  set_factor(pbr, "metallicFactor", m.metallic, 1);
  set_factor(pbr, "roughnessFactor", m.roughness, 1);
  const float strength = std::max({1.0F, m.emissive.r, m.emissive.g, m.emissive.b});
  set_factor(json, "emissiveFactor", m.emissive / strength, 0);
  if (strength > 1) extension(json, kEmissiveStrength)["emissiveStrength"] = brief(strength);
  if (m.alpha_mode != AlphaMode::opaque)
    json["alphaMode"] = kAlphaModes.at(static_cast<size_t>(m.alpha_mode));
  if (m.alpha_mode == AlphaMode::mask) set_factor(json, "alphaCutoff", m.alpha_cutoff, 0.5F);
  if (m.double_sided) json["doubleSided"] = true;
  if (m.unlit) extension(json, kUnlit);
  if (m.solid) extension(json, kSolid) = json_of_solid(*m.solid);
  for (size_t i = 0; i < kTextureRoles; ++i) {
    if (!m.textures[i]) continue;
    const auto role = static_cast<TextureRole>(i);
    Json& info = (is_in_pbr(role) ? pbr : json)[kTextureKeys[i]] = texture_info(*m.textures[i]);
    if (role == TextureRole::normal) set_factor(info, "scale", m.normal_scale, 1);
    if (role == TextureRole::occlusion) set_factor(info, "strength", m.occlusion_strength, 1);
  }
  return json;
}

void MaterialWriter::add_missing_uvs(Json& primitive, const Material& material) {
  Json& attributes = primitive["attributes"];
  const size_t count = document_.accessors[attributes["POSITION"]]->count();
  for_each_texture(material, [&](const TextureUse& use) {
    for (size_t set = 0; set <= use.uv_set; ++set) {
      if (attributes.contains(uv_name(set))) continue;
      attributes[uv_name(set)] =
          append_accessor(document_, {{.rows = 2}, std::vector<uint32_t>(2 * count)});
    }
  });
}

void MaterialWriter::add_all(std::span<const Material> materials) {
  for (const Material& material : materials) append(document_.json, "materials", json_of(material));
  if (!document_.json.contains("meshes")) return;
  for (Json& mesh : document_.json["meshes"]) {
    for (Json& primitive : mesh["primitives"])
      add_missing_uvs(primitive, materials[primitive["material"]]);
  }
}

}  // namespace ptm::gltf
