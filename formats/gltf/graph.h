#pragma once
// What a glTF document's JSON says of its nodes, meshes, skins and clips, with every index checked.

#include <glm/mat4x4.hpp>
#include <map>

#include "formats/gltf/accessor.h"
#include "formats/gltf/member.h"

namespace ptm::gltf {

/// Accessors by the names of their attributes.
using Bindings = std::map<std::string, uint32_t>;

enum class Mode : uint8_t { points, lines, line_loop, line_strip, triangles, strip, fan };

struct Primitive {
  Bindings attributes;
  std::vector<Bindings> targets;
  std::optional<uint32_t> indices;
  Mode mode = Mode::triangles;
  uint32_t material = 0;                  ///< The number of materials stands for the default one.
  std::map<uint32_t, uint32_t> variants;  ///< Their materials.

  /// The attributes by name, and then each target's.
  [[nodiscard]] std::vector<uint32_t> vertex_accessors() const;
  /// Those, and the indices.
  [[nodiscard]] std::vector<uint32_t> accessors() const;
  [[nodiscard]] bool is_surface() const {
    return mode >= Mode::triangles && attributes.contains("POSITION");
  }
};

struct MeshEntry {
  std::vector<Primitive> primitives;
  std::vector<double> weights;
};

struct Trs {
  glm::dvec3 translation{0};
  glm::dvec4 rotation{0, 0, 0, 1};
  glm::dvec3 scale{1};
};

struct Node {
  std::optional<glm::dmat4> matrix;
  Trs trs;
  std::vector<double> weights;  ///< Its own, or else its mesh's.
  std::optional<uint32_t> parent;
  std::vector<uint32_t> children;
  std::optional<uint32_t> mesh;
  std::optional<uint32_t> skin;
  std::optional<uint32_t> camera;
  std::optional<uint32_t> light;
  Bindings instances;  ///< Of EXT_mesh_gpu_instancing.
  bool is_hidden = false;
};

struct Skin {
  std::vector<uint32_t> joints;
  std::optional<uint32_t> inverse_binds;
};

enum class Interpolation : uint8_t { linear, step, cubic };
enum class Path : uint8_t { translation, rotation, scale, weights, other };

struct Sampler {
  uint32_t times = 0;
  uint32_t values = 0;
  Interpolation interpolation = Interpolation::linear;
};

struct Channel {
  uint32_t sampler = 0;
  uint32_t node = 0;
  Path path = Path::other;  ///< Also where there is no node.
};

struct Clip {
  std::string name;
  std::vector<Sampler> samplers;
  std::vector<Channel> channels;
};

/// What the JSON says of an accessor.
struct AccessorEntry {
  ElementType type;
  std::optional<uint64_t> count;
};

/// Its `componentType`.
Component read_component(const Member& holder);

struct Graph {
  /// Throws, with its place, for what is out of range, of the wrong type or in a cycle.
  explicit Graph(const Json& json);

  /// Those of the default scene, depth first.
  [[nodiscard]] std::vector<uint32_t> shown_nodes(bool with_hidden = false) const;
  /// How many times the node draws its mesh.
  [[nodiscard]] uint64_t copy_count(const Node& node) const;
  /// About how many, without reading them.
  [[nodiscard]] uint64_t stated_triangles(const Primitive& primitive) const;

  std::vector<AccessorEntry> accessors;
  std::vector<MeshEntry> meshes;
  std::vector<Node> nodes;
  std::vector<Skin> skins;
  std::vector<Clip> clips;
  std::vector<std::string> variants;
  uint32_t material_count = 0;
  std::vector<uint32_t> roots;          ///< Of the default scene; without scenes, all there are.
  std::vector<uint32_t> parents_first;  ///< All nodes.
};

}  // namespace ptm::gltf
