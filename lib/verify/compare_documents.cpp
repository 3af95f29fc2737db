#include "lib/verify/compare_documents.h"

#include <fmt/core.h>

#include <set>

#include "lib/base/error.h"
#include "lib/verify/compare_parts.h"

namespace ptm {
namespace {

[[noreturn]] void throw_different(std::string_view place, std::string_view how) {
  throw Error(fmt::format("differs from its source at {}: {}", place, how));
}

void compare_json(const Json& source, const Json& decoded, const std::string& place = "") {
  if (source == decoded) return;
  const Json change = Json::diff(source, decoded, place).at(0);
  const std::string_view how = change["op"] == "remove" ? "that is missing"
                               : change["op"] == "add"  ? "the source has nothing there"
                                                        : "that has another value";
  throw_different(change["path"].get<std::string>(), how);
}

/// A part has accessors of its own. So a primitive with triangles says what its accessors are, in
/// place of where they are, and the list of them goes.
Json without_accessors(const Json& root, const gltf::Graph& graph) {
  Json json = parse_shallow(compact_text(root));
  const Json accessors = std::move(json["accessors"]);
  const auto spell_out = [&](Json& index) {
    index = Json(accessors[index.get<size_t>()]);
    index.erase("count");
  };
  for (size_t mesh = 0; mesh < graph.meshes.size(); ++mesh) {
    for (size_t i = 0; const gltf::Primitive& primitive : graph.meshes[mesh].primitives) {
      Json& own = json["meshes"][mesh]["primitives"][i++];
      const bool is_part = primitive.indices && !graph.accessors[*primitive.indices].count;
      if (!is_part && graph.stated_triangles(primitive) == 0) continue;
      for (Json& index : own["attributes"]) spell_out(index);
      for (size_t target = 0; target < primitive.targets.size(); ++target) {
        Json& bindings = own["targets"][target];
        if (bindings.is_null()) bindings = Json::object();
        for (Json& index : bindings) spell_out(index);
      }
      primitive.indices ? spell_out(own["indices"]) : void(own["indices"] = Json::object());
      for (const char* key : {"componentType", "type"}) own["indices"].erase(key);
      own.erase("mode");
    }
  }
  return json;
}

void compare_accessor(const gltf::Accessor& source, const gltf::Accessor& decoded,
                      const std::string& place) {
  for (size_t i = 0; i < source.words.size(); ++i) {
    if (source.words[i] == decoded.words[i] ||
        (decoded.step > 0 && std::abs(source.number(i) - decoded.number(i)) <= decoded.step / 2))
      continue;
    throw_different(place, fmt::format("element {} has {}, not {}", i / source.type.width(),
                                       decoded.number(i), source.number(i)));
  }
}

/// Returns the source's accessors that have been compared.
std::set<uint32_t> compare_parts(const gltf::Document& source, const gltf::Graph& graph,
                                 const gltf::Document& decoded,
                                 const model::Description& description) {
  const model::Manifest& manifest = *description.manifest;
  std::map<uint32_t, const model::Part*> part_with_indices;
  for (const model::Part& part : manifest.parts)
    part_with_indices[*part.primitive->indices] = &part;
  std::set<std::tuple<std::vector<uint32_t>, gltf::Mode, const model::Part*>> done;
  std::set<uint32_t> compared;
  for (size_t mesh = 0; mesh < graph.meshes.size(); ++mesh) {
    for (size_t i = 0; i < graph.meshes[mesh].primitives.size(); ++i) {
      const gltf::Primitive& wanted = graph.meshes[mesh].primitives[i];
      if (graph.stated_triangles(wanted) == 0) continue;
      const gltf::Primitive& had = manifest.graph.meshes[mesh].primitives[i];
      const std::string place = fmt::format("/meshes/{}/primitives/{}", mesh, i);
      const auto found = part_with_indices.find(had.indices.value_or(UINT32_MAX));
      if (found == part_with_indices.end() ||
          had.accessors() != found->second->primitive->accessors())
        throw_different(place, "it has no triangles of its own");
      const model::Part& part = *found->second;
      if (!done.emplace(wanted.accessors(), wanted.mode, &part).second) continue;
      const std::string difference =
          difference_of_part({wanted, source.accessors}, decoded.accessors, part,
                             manifest.frames[part.frame], description.layout);
      if (!difference.empty()) throw_different(place, difference);
      for (const uint32_t index : wanted.accessors()) compared.insert(index);
    }
  }
  return compared;
}

}  // namespace

void compare_documents(const gltf::Document& source, const gltf::Document& decoded,
                       const model::Description& description) {
  const gltf::Graph graph(source.json);
  const std::vector<gltf::AccessorEntry>& entries = description.manifest->graph.accessors;
  compare_json(without_accessors(source.json, graph),
               without_accessors(decoded.json, description.manifest->graph));
  const std::set<uint32_t> of_parts = compare_parts(source, graph, decoded, description);
  for (uint32_t i = 0; i < std::max(entries.size(), source.accessors.size()); ++i) {
    const std::string place = fmt::format("/accessors/{}", i);
    if (i >= entries.size() || !entries[i].count) {
      if (i < source.accessors.size() && !of_parts.contains(i))
        throw_different(place, "that is missing");
      continue;
    }
    if (i >= source.accessors.size()) throw_different(place, "the source has nothing there");
    compare_json(parse_shallow(compact_text(source.json["accessors"][i])),
                 decoded.json["accessors"][i], place);
    if (!decoded.accessors[i]) throw_different(place, "its data is missing");
    compare_accessor(*source.accessors[i], *decoded.accessors[i], place);
  }
  if (source.views != decoded.views) throw_different("/bufferViews", "one has other bytes");
  if (source.image_textures != decoded.image_textures)
    throw_different("/images", "other images are alike");
}

}  // namespace ptm
