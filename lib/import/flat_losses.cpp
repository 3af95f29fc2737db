#include "lib/import/flat_losses.h"

#include <set>

#include "formats/gltf/materials.h"
#include "formats/gltf/names.h"
#include "lib/import/gltf_walk.h"

namespace ptm {
namespace {

using gltf::Member;

bool is_kept_extension(std::string_view name, const Flattening& kept) {
  using namespace gltf;
  constexpr auto kApplied = std::to_array<std::string_view>(
      {kEmissiveStrength, kInstancing, kMeshopt, kSolid, kTextureTransform, kUnlit});
  return std::ranges::count(kApplied, name) > 0 || (name == kVisibility && !kept.as_release_1) ||
         (kept.keeps_extensions && (name == kLights || is_material_extension(name)));
}

void add_members(const Json& json, const Flattening& kept, LeftOut& left_out) {
  constexpr uint64_t kTrilinear = 9987;
  gltf::for_each_member(json, [&](const std::string& key, const Json& value) {
    if (key == "extras") left_out.add_minor("extras", value.empty() ? 0 : 1);
    if (key == "copyright" && !kept.keeps_extensions) left_out.add("copyright");
    if (key == "minFilter" && value != kTrilinear) left_out.add_minor("minification filters");
    if (key == "orthographic") left_out.add_minor("orthographic projections");
    if (key == "texCoord" && value >= kUvSets) left_out.add("textures on a third UV set");
    if (key != "extensions" || !value.is_object()) return key != "extras";
    for (const auto& extension : value.items())
      left_out.add(extension.key(), is_kept_extension(extension.key(), kept) ? 0 : 1);
    return true;
  });
}

void add_primitive(const gltf::Primitive& primitive, LeftOut& left_out) {
  constexpr auto kKept = std::to_array<std::string_view>(
      {"POSITION", "NORMAL", "TEXCOORD_0", "TEXCOORD_1", "COLOR_0"});
  if (primitive.mode < gltf::Mode::triangles) {
    left_out.add(primitive.mode == gltf::Mode::points ? "points" : "lines");
    return;
  }
  left_out.add_minor("primitives without positions", primitive.is_surface() ? 0 : 1);
  left_out.add("morph targets", primitive.targets.size());
  for (const auto& [name, accessor] : primitive.attributes) {
    const bool is_of_a_skin = name.starts_with("JOINTS_") || name.starts_with("WEIGHTS_");
    if (is_of_a_skin) {
      left_out.add_minor("joints and weights");
    } else if (std::ranges::count(kKept, name) == 0) {
      left_out.add(name == "TANGENT" ? "tangents" : "attribute " + name);
    }
  }
}

void add_unused(const Member& root, const std::set<uint32_t>& materials, LeftOut& left_out) {
  std::set<uint32_t> images;
  for (const uint32_t material : materials) {
    (void)gltf::read_material(root, material, [&](uint32_t image, std::optional<TextureRole>) {
      return std::optional(*images.insert(image).first);
    });
  }
  const auto has_json = [&](uint32_t material) { return material < root["materials"].size(); };
  left_out.add_minor(
      "unused materials",
      root["materials"].size() - static_cast<size_t>(std::ranges::count_if(materials, has_json)));
  left_out.add_minor("unused images", root["images"].size() - images.size());
}

}  // namespace

void add_flat_losses(const Json& json, const gltf::Graph& graph, const Flattening& kept,
                     LeftOut& left_out) {
  const Member root(json);
  add_members(json, kept, left_out);
  left_out.add("animations", graph.clips.size());
  left_out.add("skins", graph.skins.size());
  left_out.add("other scenes", std::max<size_t>(root["scenes"].size(), 1) - 1);
  for (const char* array : {"scenes", "nodes", "meshes", "textures", "samplers"}) {
    for (const Member& item : root[array].items())
      left_out.add_minor("names", item.name().empty() || item["camera"].exists() ? 0 : 1);
  }
  const std::vector<uint32_t> shown = graph.shown_nodes(kept.as_release_1);
  left_out.add_minor("nodes that do not show", graph.nodes.size() - shown.size());
  std::set<uint32_t> meshes;
  for (const uint32_t node : shown) {
    left_out.add_minor("hierarchy", graph.nodes[node].children.size());
    if (graph.nodes[node].mesh) meshes.insert(*graph.nodes[node].mesh);
  }
  left_out.add_minor("unused meshes", graph.meshes.size() - meshes.size());
  std::set<uint32_t> materials;
  for (const uint32_t mesh : meshes) {
    for (const gltf::Primitive& primitive : graph.meshes[mesh].primitives) {
      add_primitive(primitive, left_out);
      if (primitive.is_surface()) materials.insert(primitive.material);
    }
  }
  add_unused(root, materials, left_out);
}

}  // namespace ptm
