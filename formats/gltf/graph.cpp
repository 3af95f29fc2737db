#include "formats/gltf/graph.h"

#include <fmt/core.h>

#include "formats/common/limits.h"
#include "formats/gltf/names.h"

namespace ptm::gltf {
namespace {

/// The place of `value` among `names`, or their number if it is none of them.
template <class Enum>
Enum enum_named(std::initializer_list<std::string_view> names, const std::string& value) {
  return static_cast<Enum>(std::ranges::find(names, value) - names.begin());
}

AccessorEntry read_accessor_entry(const Member& json) {
  AccessorEntry entry{{.component = read_component(json)}};
  if (json["count"].exists()) entry.count = json["count"].whole();
  ElementType& type = entry.type;
  type.normalized = json["normalized"].flag(false) && !type.is_float();
  const std::string name = json["type"].text();
  for (type.rows = 1; type.rows <= 4; ++type.rows) {
    for (const uint8_t columns : {uint8_t{1}, type.rows}) {
      type.columns = columns;
      if (type.name() == name) return entry;
    }
  }
  json["type"].fail("it is not a type that glTF has");
}

/// The least and most components that we could read of an attribute.
std::pair<uint32_t, uint32_t> widths_for(std::string_view name) {
  if (name == "POSITION" || name == "NORMAL" || name == "TRANSLATION" || name == "SCALE")
    return {3, 3};
  if (name == "TANGENT" || name.starts_with("COLOR_")) return {3, 4};
  if (name.starts_with("TEXCOORD_")) return {2, 4};
  if (name == "ROTATION" || name.starts_with("JOINTS_") || name.starts_with("WEIGHTS_"))
    return {4, 4};
  return {1, 16};
}

class GraphReader {
 public:
  GraphReader(const Json& json, Graph& graph) : root_(json), graph_(graph) {}

  void read() {
    for (const Member& json : accessors_.items())
      graph_.accessors.push_back(read_accessor_entry(json));
    graph_.material_count = within_limit(materials_.size(), kMaxMaterials, "materials");
    for (const Member& json : variants_.items()) graph_.variants.push_back(json.name());
    for (const Member& json : root_["meshes"].items()) {
      MeshEntry& mesh = graph_.meshes.emplace_back(MeshEntry{.weights = json["weights"].numbers()});
      for (const Member& primitive : json["primitives"].items())
        mesh.primitives.push_back(read_primitive(primitive));
    }
    for (const Member& json : root_["skins"].items()) graph_.skins.push_back(read_skin(json));
    for (const Member& json : nodes_.items()) graph_.nodes.push_back(read_node(json));
    for (const Member& json : root_["animations"].items()) graph_.clips.push_back(read_clip(json));
    link_nodes();
    read_scenes();
  }

 private:
  [[nodiscard]] uint32_t read_accessor(const Member& json,
                                       std::pair<uint32_t, uint32_t> widths) const {
    const uint32_t index = json.index(accessors_);
    const ElementType& type = graph_.accessors[index].type;
    if (type.width() < widths.first || type.width() > widths.second)
      json.fail(fmt::format("an accessor of type {} cannot be used here", type.name()));
    return index;
  }

  [[nodiscard]] Bindings read_bindings(const Member& json) const {
    Bindings bindings;
    for (const auto& [name, index] : json.members())
      bindings[name] = read_accessor(index, widths_for(name));
    return bindings;
  }

  [[nodiscard]] Primitive read_primitive(const Member& json) const {
    const uint64_t mode = json["mode"].whole(static_cast<uint64_t>(Mode::triangles));
    if (mode > static_cast<uint64_t>(Mode::fan)) json["mode"].fail("it is an unknown mode");
    Primitive primitive{
        .attributes = read_bindings(json["attributes"]),
        .mode = static_cast<Mode>(mode),
        .material = json["material"].optional_index(materials_).value_or(graph_.material_count)};
    for (const Member& target : json["targets"].items())
      primitive.targets.push_back(read_bindings(target));
    if (json["indices"].exists()) primitive.indices = read_accessor(json["indices"], {1, 1});
    for (const Member& mapping : json.extension(kVariants)["mappings"].items()) {
      for (const uint32_t variant : mapping["variants"].indices(variants_))
        primitive.variants[variant] = mapping["material"].index(materials_);
    }
    return primitive;
  }

  [[nodiscard]] Skin read_skin(const Member& json) const {
    Skin skin{json["joints"].indices(nodes_)};
    if (skin.joints.empty()) json.fail("a skin has no joints");
    if (const Member matrices = json["inverseBindMatrices"]; matrices.exists())
      skin.inverse_binds = read_accessor(matrices, {16, 16});
    return skin;
  }

  [[nodiscard]] Node read_node(const Member& json) const {
    const Trs plain;
    Node node{.trs = {json["translation"].vector(plain.translation),
                      json["rotation"].vector(plain.rotation), json["scale"].vector(plain.scale)},
              .weights = json["weights"].numbers(),
              .children = json["children"].indices(nodes_),
              .mesh = json["mesh"].optional_index(root_["meshes"]),
              .skin = json["skin"].optional_index(root_["skins"]),
              .camera = json["camera"].optional_index(root_["cameras"]),
              .light = json.extension(kLights)["light"].optional_index(lights_),
              .instances = read_bindings(json.extension(kInstancing)["attributes"]),
              .is_hidden = !json.extension(kVisibility)["visible"].flag(true)};
    if (node.mesh && node.weights.empty()) node.weights = graph_.meshes[*node.mesh].weights;
    if (const Member numbers = json["matrix"]; numbers.exists()) {
      node.matrix.emplace(1);
      for (int i = 0; i < 16; ++i)
        (*node.matrix)[i / 4][i % 4] = numbers.at(static_cast<size_t>(i)).number();
    }
    return node;
  }

  [[nodiscard]] Clip read_clip(const Member& json) const {
    Clip clip{json.name()};
    const Member samplers = json["samplers"];
    for (const Member& sampler : samplers.items()) {
      const auto interpolation = enum_named<Interpolation>({"LINEAR", "STEP", "CUBICSPLINE"},
                                                           sampler["interpolation"].text("LINEAR"));
      if (interpolation > Interpolation::cubic) sampler["interpolation"].fail("it is unknown");
      clip.samplers.push_back({read_accessor(sampler["input"], {1, 1}),
                               sampler["output"].index(accessors_), interpolation});
    }
    for (const Member& channel : json["channels"].items()) {
      const Member target = channel["target"];
      Channel& own = clip.channels.emplace_back(Channel{channel["sampler"].index(samplers)});
      if (!target["node"].exists()) continue;
      own.node = target["node"].index(nodes_);
      own.path =
          enum_named<Path>({"translation", "rotation", "scale", "weights"}, target["path"].text());
      if (own.path == Path::other) continue;
      const uint32_t width = std::array{3U, 4U, 3U, 1U}.at(static_cast<size_t>(own.path));
      (void)read_accessor(samplers.at(own.sampler)["output"], {width, width});
    }
    return clip;
  }

  void link_nodes() {
    std::vector<Node>& nodes = graph_.nodes;
    for (uint32_t i = 0; i < nodes.size(); ++i) {
      for (const uint32_t child : nodes[i].children) {
        if (std::exchange(nodes[child].parent, i))
          nodes_.at(i)["children"].fail(
              fmt::format("node {} has two parents, or is its own ancestor", child));
      }
    }
    std::vector<uint32_t>& order = graph_.parents_first;
    std::vector<bool> reached(nodes.size());
    for (uint32_t i = 0; i < nodes.size(); ++i) {
      if (!nodes[i].parent) order.push_back(i);
    }
    graph_.roots = order;
    for (size_t i = 0; i < order.size(); ++i) {
      reached[order[i]] = true;
      for (const uint32_t child : nodes[order[i]].children) order.push_back(child);
    }
    if (order.size() == nodes.size()) return;
    // Going up from a node that was not reached ends in the cycle.
    auto node =
        static_cast<uint32_t>(std::find(reached.begin(), reached.end(), false) - reached.begin());
    for (; !reached[node]; node = *nodes[node].parent) reached[node] = true;
    nodes_.at(node).fail("the node is its own ancestor");
  }

  void read_scenes() {
    const Member scenes = root_["scenes"];
    if (scenes.size() == 0) return;
    for (const Member& scene : scenes.items()) (void)scene["nodes"].indices(nodes_);
    const Member roots = scenes.at(root_["scene"].optional_index(scenes).value_or(0))["nodes"];
    graph_.roots = roots.indices(nodes_);
    std::vector<bool> seen(graph_.nodes.size());
    for (std::vector<uint32_t> left = graph_.roots; !left.empty();) {
      const uint32_t node = left.back();
      left.pop_back();
      if (seen[node]) roots.fail(fmt::format("node {} is in the scene twice", node));
      seen[node] = true;
      std::ranges::copy(graph_.nodes[node].children, std::back_inserter(left));
    }
    // A parent that is outside the scene does not move it.
    for (const uint32_t root : graph_.roots) graph_.nodes[root].parent.reset();
  }

  Member root_;
  Graph& graph_;
  Member accessors_ = root_["accessors"];
  Member materials_ = root_["materials"];
  Member nodes_ = root_["nodes"];
  Member lights_ = root_.extension(kLights)["lights"];
  Member variants_ = root_.extension(kVariants)["variants"];
};

}  // namespace

Component read_component(const Member& holder) {
  const uint64_t code = holder["componentType"].whole();
  using enum Component;
  for (const Component component : {int8, uint8, int16, uint16, uint32, float32}) {
    if (static_cast<uint64_t>(component) == code) return component;
  }
  holder["componentType"].fail("it is an unknown component type");
}

std::vector<uint32_t> Primitive::vertex_accessors() const {
  std::vector<uint32_t> all;
  for (const auto& [name, index] : attributes) all.push_back(index);
  for (const Bindings& target : targets) {
    for (const auto& [name, index] : target) all.push_back(index);
  }
  return all;
}

std::vector<uint32_t> Primitive::accessors() const {
  std::vector<uint32_t> all = vertex_accessors();
  if (indices) all.push_back(*indices);
  return all;
}

Graph::Graph(const Json& json) { GraphReader(json, *this).read(); }

std::vector<uint32_t> Graph::shown_nodes(bool with_hidden) const {
  std::vector<uint32_t> shown;
  for (std::vector<uint32_t> stack(roots.rbegin(), roots.rend()); !stack.empty();) {
    const uint32_t index = stack.back();
    stack.pop_back();
    if (nodes[index].is_hidden && !with_hidden) continue;
    shown.push_back(index);
    stack.insert(stack.end(), nodes[index].children.rbegin(), nodes[index].children.rend());
  }
  return shown;
}

uint64_t Graph::copy_count(const Node& node) const {
  return node.instances.empty() ? 1 : accessors[node.instances.begin()->second].count.value_or(0);
}

uint64_t Graph::stated_triangles(const Primitive& primitive) const {
  if (!primitive.is_surface()) return 0;
  const uint64_t corners =
      accessors[primitive.indices.value_or(primitive.attributes.at("POSITION"))].count.value_or(0);
  return primitive.mode == Mode::triangles ? corners / 3 : std::max<uint64_t>(corners, 2) - 2;
}

}  // namespace ptm::gltf
