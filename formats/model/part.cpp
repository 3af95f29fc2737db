#include "formats/model/part.h"

#include <set>

#include "formats/common/limits.h"

namespace ptm::model {
namespace {

Carriage carriage_of(std::string_view name, uint32_t width, bool is_of_a_target) {
  using enum Carriage;
  if (!is_of_a_target) {
    if (name == "POSITION") return position;
    if (name == "NORMAL") return normal;
    if (name == "TANGENT" && width == 4) return tangent;
    if (name == "TEXCOORD_0" && width == 2) return uv0;
    if (name == "TEXCOORD_1" && width == 2) return uv1;
    if (name == "COLOR_0") return colour;
    if (name.starts_with("WEIGHTS_")) return shares;
  }
  if (name == "POSITION") return grid_steps;
  if (name == "NORMAL" || name == "TANGENT") return normal_steps;
  return name.starts_with("TEXCOORD_") ? uv_steps : verbatim;
}

Part part_of(const gltf::Primitive& primitive, const gltf::Graph& graph) {
  expect(primitive.mode == gltf::Mode::triangles && primitive.is_surface(),
         "a part is not of triangles");
  Part part{&primitive};
  const auto add = [&](const gltf::Bindings& bindings, bool is_of_a_target) {
    for (const auto& [name, accessor] : bindings) {
      const auto& [type, count] = graph.accessors[accessor];
      expect(!count, "a part's accessor states a count");
      part.attributes.push_back({accessor, type, carriage_of(name, type.width(), is_of_a_target)});
    }
  };
  add(primitive.attributes, false);
  for (const gltf::Bindings& target : primitive.targets) add(target, true);
  return part;
}

}  // namespace

pmesh::Group Part::group(uint32_t number, bool faceted) const {
  const auto has = [&](Carriage carriage) {
    return std::ranges::count(attributes, carriage, &PartAttribute::carriage) > 0;
  };
  const auto uv_sets = static_cast<uint8_t>(has(Carriage::uv1) ? 2 : has(Carriage::uv0) ? 1 : 0);
  return {number,
          {has(Carriage::normal), uv_sets, has(Carriage::colour)},
          faceted,
          uv_sets > 0 ? uv_bits : uint8_t{0},
          has(Carriage::tangent),
          std::ranges::any_of(attributes, &PartAttribute::is_field)};
}

std::vector<pmesh::Field> Part::fields() const {
  using enum pmesh::FieldKind;
  std::vector<pmesh::Field> all;
  for (const PartAttribute& attribute : attributes) {
    if (!attribute.is_field()) continue;
    all.push_back({attribute.carriage == Carriage::verbatim ? labels
                   : attribute.carriage == Carriage::shares ? shares
                                                            : amounts,
                   static_cast<uint8_t>(attribute.type.width()), whole_share()});
  }
  return all;
}

int32_t Part::whole_share() const {
  const bool has_bytes = std::ranges::any_of(attributes, [](const PartAttribute& attribute) {
    return attribute.carriage == Carriage::shares && attribute.type.component_size() == 1;
  });
  return has_bytes ? 255 : 1285;
}

std::vector<Part> parts_of(const gltf::Graph& graph) {
  std::vector<uint64_t> copies(graph.meshes.size());
  uint64_t instances = 0;
  for (const uint32_t index : graph.shown_nodes()) {
    const gltf::Node& node = graph.nodes[index];
    if (!node.mesh) continue;
    const uint64_t count = within_limit(graph.copy_count(node), kMaxCopies, "instances of meshes");
    copies[*node.mesh] += count;
    instances += count * graph.meshes[*node.mesh].primitives.size();
    within_limit(instances, kMaxCopies, "instances of meshes");
  }
  std::vector<Part> parts;
  std::map<uint32_t, size_t> part_with_indices;
  for (size_t mesh = 0; mesh < graph.meshes.size(); ++mesh) {
    for (const gltf::Primitive& primitive : graph.meshes[mesh].primitives) {
      if (!primitive.indices || graph.accessors[*primitive.indices].count) {
        expect(graph.stated_triangles(primitive) == 0, "some triangles are in no part");
        continue;
      }
      const auto [entry, is_new] = part_with_indices.try_emplace(*primitive.indices, parts.size());
      if (is_new) parts.push_back(part_of(primitive, graph));
      parts[entry->second].copies += copies[mesh];
    }
  }
  within_limit(parts.size(), kMaxParts, "primitives");
  std::set<uint32_t> owned;
  for (const Part& part : parts) {
    for (const uint32_t accessor : part.primitive->accessors())
      expect(owned.insert(accessor).second, "a part shares an accessor");
  }
  return parts;
}

double step_of(const PartAttribute& attribute, uint32_t component, const Part& part,
               const Frame& frame, const pmesh::Layout& layout) {
  if (attribute.carriage == Carriage::shares) return 1.0 / part.whole_share();
  if (attribute.carriage == Carriage::grid_steps) return frame.step[static_cast<int>(component)];
  if (attribute.carriage == Carriage::normal_steps) return 1.0 / layout.normal_length();
  return std::ldexp(1.0, -part.uv_bits);
}

}  // namespace ptm::model
