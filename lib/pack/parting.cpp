#include "lib/pack/parting.h"

#include <fmt/core.h>

#include "formats/gltf/check.h"
#include "formats/gltf/names.h"
#include "lib/import/tidy.h"

namespace ptm {
namespace {

/// Those that something other than triangles uses.
std::set<uint32_t> plain_accessors(const gltf::Graph& graph) {
  std::set<uint32_t> plain;
  for (const gltf::MeshEntry& mesh : graph.meshes) {
    for (const gltf::Primitive& primitive : mesh.primitives) {
      if (graph.stated_triangles(primitive) > 0) continue;
      for (const uint32_t index : primitive.accessors()) plain.insert(index);
    }
  }
  for (const gltf::Node& node : graph.nodes) {
    for (const auto& [name, index] : node.instances) plain.insert(index);
  }
  for (const gltf::Skin& skin : graph.skins) {
    if (skin.inverse_binds) plain.insert(*skin.inverse_binds);
  }
  for (const gltf::Clip& clip : graph.clips) {
    for (const gltf::Sampler& sampler : clip.samplers)
      plain.insert({sampler.times, sampler.values});
  }
  return plain;
}

bool has_unknown_extension(const Json& primitive) {
  const gltf::Member json(primitive);
  return json["extensions"].members().size() > (json.extension(gltf::kVariants).exists() ? 1U : 0U);
}

class PartTaker {
 public:
  PartTaker(gltf::Document document, const gltf::Graph& graph, bool lossless)
      : graph_(graph),
        source_(document.accessors),
        lossless_(lossless),
        taken_(plain_accessors(graph)),
        parting_{std::move(document)} {}

  Parting run() && {
    for (uint32_t mesh = 0; mesh < graph_.meshes.size(); ++mesh) {
      for (size_t i = 0; const gltf::Primitive& primitive : graph_.meshes[mesh].primitives) {
        if (graph_.stated_triangles(primitive) > 0) take(primitive, mesh, i);
        ++i;
      }
    }
    for (SourcePart& part : parting_.parts) drop_flat_triangles(part);
    return std::move(parting_);
  }

 private:
  using Key =
      std::tuple<gltf::Bindings, std::vector<gltf::Bindings>, std::optional<uint32_t>, gltf::Mode>;

  Json& root() { return parting_.document.json; }

  void take(const gltf::Primitive& primitive, uint32_t mesh, size_t number) {
    const auto [entry, is_new] = numbers_.try_emplace(
        Key(primitive.attributes, primitive.targets, primitive.indices, primitive.mode),
        parting_.parts.size());
    if (is_new) {
      parting_.parts.push_back(
          read(primitive, fmt::format("/meshes/{}/primitives/{}", mesh, number)));
      bindings_.push_back(own_bindings(primitive));
    }
    Json& json = root()["meshes"][mesh]["primitives"][number];
    json.update(bindings_[entry->second]);
    if (primitive.mode != gltf::Mode::triangles) json.erase("mode");

    SourcePart& part = parting_.parts[entry->second];
    part.meshes.insert(mesh);
    std::set<uint32_t> materials = {primitive.material};
    for (const auto& [variant, material] : primitive.variants) materials.insert(material);
    // An extension may name vertices or triangles by number, and blending goes by their order.
    if (lossless_ || has_unknown_extension(json)) part.finish = model::Finish::exact;
    if (blends(materials)) part.finish = std::max(part.finish, model::Finish::order);
    part.materials.merge(materials);
    const std::vector<uint32_t>& used = part.source.topology.vertices;
    part.may_be_misnumbered |= has_unknown_extension(json) && used.back() >= used.size();
  }

  [[nodiscard]] SourcePart read(const gltf::Primitive& primitive, std::string place) const {
    SourcePart part{.source = {gltf::topology_of(primitive, source_)}, .place = std::move(place)};
    for (const uint32_t index : primitive.vertex_accessors())
      part.source.attributes.push_back(source_[index]);
    part.deforms = !primitive.targets.empty() || !gltf::influence_sets(primitive).empty();
    part.mesh = gltf::mesh_of(primitive, part.source.topology, source_);
    try {
      mend(part.mesh);
    } catch (const Error& error) {
      gltf::throw_invalid(part.place, error.what());
    }
    return part;
  }

  bool blends(const std::set<uint32_t>& materials) {
    return std::ranges::any_of(materials, [&](uint32_t material) {
      return material < graph_.material_count &&
             gltf::Member(root())["materials"].at(material)["alphaMode"].json() == "BLEND";
    });
  }

  /// The first to ask gets the accessor itself, and the others a copy.
  uint32_t own(uint32_t index) {
    if (!taken_.insert(index).second) return add(Json(root()["accessors"][index]));
    root()["accessors"][index].erase("count");
    parting_.document.accessors[index] = nullptr;
    return index;
  }

  uint32_t add(Json accessor) {
    accessor.erase("count");
    parting_.document.accessors.emplace_back();
    return gltf::append(root(), "accessors", std::move(accessor));
  }

  Json own_bindings(const gltf::Primitive& primitive) {
    const auto own_all = [&](const gltf::Bindings& bindings) {
      Json json = Json::object();
      for (const auto& [name, index] : bindings) json[name] = own(index);
      return json;
    };
    Json json = {{"attributes", own_all(primitive.attributes)}};
    for (const gltf::Bindings& target : primitive.targets)
      json["targets"].push_back(own_all(target));
    json["indices"] =
        primitive.indices ? own(*primitive.indices) : add(gltf::json_of({gltf::Component::uint16}));
    return json;
  }

  static void drop_flat_triangles(SourcePart& part) {
    if (part.finish == model::Finish::exact || part.deforms) return;
    std::vector<Triangle> kept = part.mesh.triangles;
    const size_t flat =
        std::erase_if(kept, [&](const Triangle& t) { return !has_area(part.mesh, t); });
    if (flat == 0 || kept.empty()) return;
    part.dropped_triangles = flat;
    gltf::Topology topology = gltf::compacted(std::move(kept));
    const std::vector<Vertex> all = std::exchange(part.mesh.vertices, {});
    for (uint32_t& vertex : topology.vertices) {
      part.mesh.vertices.push_back(all[vertex]);
      vertex = part.source.topology.vertices[vertex];
    }
    part.mesh.triangles = topology.triangles;
    part.source.topology = std::move(topology);
  }

  const gltf::Graph& graph_;
  gltf::Accessors source_;
  bool lossless_;
  std::set<uint32_t> taken_;
  Parting parting_;
  std::map<Key, size_t> numbers_;
  std::vector<Json> bindings_;  ///< By part: what its primitives now say of their accessors.
};

}  // namespace

Parting take_parts(gltf::Document document, const gltf::Graph& graph, bool lossless) {
  return PartTaker(std::move(document), graph, lossless).run();
}

}  // namespace ptm
