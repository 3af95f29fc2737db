#include "lib/solid/documents.h"

#include "formats/gltf/check.h"
#include "formats/gltf/materials.h"
#include "formats/gltf/names.h"
#include "formats/gltf/pose.h"
#include "formats/gltf/primitive.h"
#include "formats/gltf/writer.h"
#include "lib/geometry/placement.h"
#include "lib/solid/materials.h"

namespace ptm::solid {
namespace {

/// Calls `visit(its JSON, primitive, mesh's index)`.
template <class Visit>
void for_each_primitive(Json& root, const gltf::Graph& graph, const Visit& visit) {
  for (uint32_t mesh = 0; mesh < graph.meshes.size(); ++mesh) {
    for (size_t i = 0; const gltf::Primitive& primitive : graph.meshes[mesh].primitives)
      visit(root["meshes"][mesh]["primitives"][i++], primitive, mesh);
  }
}

/// Keeps the items of that array that `references` point to, and renumbers those. Returns the
/// indices that they had.
std::vector<uint32_t> keep_referenced(Json& root, const char* array,
                                      const std::vector<Json*>& references) {
  std::map<uint32_t, uint32_t> renumbered;
  for (const Json* reference : references) renumbered[*reference] = 0;
  std::vector<uint32_t> kept;
  Json items = Json::array();
  for (auto& [old, fresh] : renumbered) {
    fresh = static_cast<uint32_t>(kept.size());
    kept.push_back(old);
    items.push_back(root[array][old]);
  }
  for (Json* reference : references) *reference = renumbered[*reference];
  root.erase(array);
  if (!items.empty()) root[array] = std::move(items);
  return kept;
}

void drop_unused_maps(Model& model) {
  Json& root = model.document.json;
  std::vector<Json*> references;
  const auto refer = [&](Json& index, const char* array) {
    (void)gltf::Member(index).index(gltf::Member(root)[array]);
    references.push_back(&index);
  };
  gltf::for_each_texture_info(root["materials"],
                              [&](Json& info) { refer(info["index"], "textures"); });
  const size_t textures = keep_referenced(root, "textures", std::exchange(references, {})).size();
  for (size_t i = 0; i < textures; ++i) {
    Json& texture = root["textures"][i];
    if (texture.contains("source")) refer(texture["source"], "images");
    for (const auto& [name, extension] : gltf::Member(texture)["extensions"].members()) {
      if (extension["source"].exists()) refer(texture["extensions"][name]["source"], "images");
    }
  }
  const auto had = std::exchange(model.document.image_textures, {});
  for (const uint32_t image : keep_referenced(root, "images", references))
    model.document.image_textures.push_back(had[image]);
  drop_unused_textures(model);
}

/// What no primitive has any more shrinks to one element, so that later accessors keep their index.
void drop_coordinates(gltf::Document& document, const gltf::Graph& graph,
                      std::span<const Material> materials) {
  std::set<uint32_t> dropped;
  for_each_primitive(document.json, graph,
                     [&](Json& json, const gltf::Primitive& primitive, uint32_t) {
                       if (!materials[primitive.material].solid || !primitive.variants.empty())
                         return;
                       for (const auto& [name, accessor] : primitive.attributes) {
                         if (!name.starts_with("TEXCOORD_") && name != "TANGENT") continue;
                         dropped.insert(accessor);
                         json["attributes"].erase(name);
                         for (size_t i = 0; i < primitive.targets.size(); ++i)
                           json["targets"][i].erase(name);
                       }
                     });
  for (const gltf::MeshEntry& mesh : gltf::Graph(document.json).meshes) {
    for (const gltf::Primitive& primitive : mesh.primitives) {
      for (const uint32_t accessor : primitive.accessors()) dropped.erase(accessor);
    }
  }
  for (const uint32_t index : dropped) {
    const gltf::ElementType type = document.accessors[index]->type;
    document.accessors[index] =
        std::make_shared<gltf::Accessor>(gltf::Accessor{type, std::vector<uint32_t>(type.width())});
    document.json["accessors"][index]["count"] = 1;
  }
}

/// `wanted` is what `present` should become.
void replace_materials(Model& model, const gltf::Graph& graph, std::span<const Material> present,
                       std::span<const Material> wanted) {
  Json& root = model.document.json;
  bool has_changed = false;
  for (uint32_t i = 0; i < present.size(); ++i) {
    if (!wanted[i].solid || wanted[i].solid == present[i].solid) continue;
    has_changed = true;
    Json json = gltf::MaterialWriter(model.document).json_of(wanted[i]);
    if (const gltf::Member extras = gltf::Member(root)["materials"].at(i)["extras"];
        extras.exists())
      json["extras"] = extras.json();
    root["materials"][i] = std::move(json);
  }
  if (!has_changed) return;
  // The default material may have got an entry.
  for_each_primitive(root, graph, [&](Json& json, const gltf::Primitive& primitive, uint32_t) {
    if (primitive.material < root["materials"].size()) json["material"] = primitive.material;
  });
  drop_coordinates(model.document, graph, wanted);
  drop_unused_maps(model);
}

}  // namespace

void assign(std::span<const Assignment> assignments, Model& model) {
  if (assignments.empty()) return;
  const gltf::Document& document = model.document;
  const gltf::Graph graph(document.json);
  const std::vector<Material> present =
      gltf::materials_of(document.json, graph, document.image_textures);
  std::vector<Material> wanted = present;
  assign(assignments, rest_of(graph, document.accessors).areas, wanted);
  replace_materials(model, graph, present, wanted);
}

void assign_as_in(std::span<const Material> others, Model& model) {
  const gltf::Document& document = model.document;
  const gltf::Graph graph(document.json);
  const std::vector<Material> present =
      gltf::materials_of(document.json, graph, document.image_textures);
  std::vector<Material> wanted = present;
  for (size_t i = 0; i < std::min(others.size(), wanted.size()); ++i) {
    if (others[i].solid) make_solid(wanted[i], *others[i].solid);
  }
  replace_materials(model, graph, present, wanted);
}

std::vector<std::string> bake(gltf::Document& document, const glm::dvec3& origin) {
  const gltf::Graph graph(document.json);
  const std::vector<Material> materials =
      gltf::materials_of(document.json, graph, document.image_textures);
  const gltf::Pose pose = gltf::rest_pose(graph);
  std::map<uint32_t, glm::dmat4> places;
  for (const uint32_t index : graph.shown_nodes()) {
    if (const auto mesh = graph.nodes[index].mesh) places.try_emplace(*mesh, pose.worlds[index]);
  }
  for_each_primitive(
      document.json, graph, [&](Json& json, const gltf::Primitive& primitive, uint32_t index) {
        const std::optional<Solid>& solid = materials[primitive.material].solid;
        if (!solid || !primitive.is_surface() || !gltf::has_data(primitive, document.accessors))
          return;
        const gltf::Topology topology = gltf::topology_of(primitive, document.accessors);
        glm::dmat4 place = places.try_emplace(index, 1).first->second;
        place[3] -= glm::dvec4(origin, 0);
        Mesh mesh = transformed(gltf::mesh_of(primitive, topology, document.accessors), place);
        bake_mesh(*solid, mesh);
        gltf::Accessor colours = gltf::accessor_for<glm::vec4>();
        for (const Vertex& vertex : mesh.vertices) colours.push(vertex.color);
        json["attributes"]["COLOR_0"] = gltf::append_accessor(document, std::move(colours));
      });
  std::vector<std::string> names;
  for (uint32_t i = 0; i < materials.size(); ++i) {
    if (!materials[i].solid) continue;
    names.push_back(materials[i].name);
    Json& json = document.json["materials"][i];
    gltf::erase_extension(json, gltf::kSolid);
    if (json.contains("pbrMetallicRoughness"))
      json["pbrMetallicRoughness"].erase("baseColorFactor");
  }
  gltf::forget_extension(document.json, gltf::kSolid);
  return names;
}

}  // namespace ptm::solid
