#include <fmt/core.h>

#include <algorithm>
#include <glm/gtc/quaternion.hpp>

#include "lib/import/gltf_parts.h"
#include "lib/import/readers.h"

namespace ptm {
namespace {

using gltf::extension;
using gltf::member;
using gltf::vector_in;

constexpr std::array<std::string_view, 9> kExtensions = {"EXT_mesh_gpu_instancing",
                                                         "EXT_meshopt_compression",
                                                         "EXT_texture_webp",
                                                         "KHR_draco_mesh_compression",
                                                         "KHR_materials_emissive_strength",
                                                         "KHR_materials_pbrSpecularGlossiness",
                                                         "KHR_materials_unlit",
                                                         "KHR_mesh_quantization",
                                                         "KHR_texture_transform"};

glm::dmat4 compose(const glm::dvec3& translation, const glm::dvec4& rotation,
                   const glm::dvec3& scale) {
  const glm::dquat turn =
      glm::normalize(glm::dquat(rotation.w, rotation.x, rotation.y, rotation.z));
  return glm::scale(glm::translate(glm::dmat4(1), translation) * glm::mat4_cast(turn), scale);
}

glm::dmat4 local_transform(const Json& node) {
  if (!node.contains("matrix")) {
    return compose(vector_in(node, "translation", glm::dvec3(0)),
                   vector_in(node, "rotation", glm::dvec4(0, 0, 0, 1)),
                   vector_in(node, "scale", glm::dvec3(1)));
  }
  glm::dmat4 matrix(1);
  for (int i = 0; i < 16; ++i) matrix[i / 4][i % 4] = node.at("matrix").at(static_cast<size_t>(i));
  return matrix;
}

const Json& instance_attributes(const Json& node) {
  return member(extension(node, "EXT_mesh_gpu_instancing"), "attributes");
}

class GltfReader {
 public:
  GltfReader(ByteSpan file, SceneBuilder& builder) : builder_(builder), document_(file, builder) {}

  void read() {
    check_extensions();
    if (!member(document_.root(), "animations").empty()) builder_.leave_out("animation");
    const std::vector<PlacedNode> nodes = placed_nodes();
    check_stated_size(nodes);
    for (const auto& [node, transform] : nodes) {
      if (node->contains("mesh")) place_mesh(*node, transform);
      if (node->contains("camera")) place_camera(*node, transform);
    }
  }

 private:
  struct PlacedNode {
    const Json* node;
    glm::dmat4 transform;
  };

  [[nodiscard]] std::vector<PlacedNode> placed_nodes() const {
    std::vector<PlacedNode> placed;
    std::vector<PlacedNode> stack;
    std::set<const Json*> seen;
    const auto push = [&](const Json& indices, const glm::dmat4& parent) {
      for (auto index = indices.rbegin(); index != indices.rend(); ++index) {
        const Json& node = document_.item("nodes", *index);
        expect(seen.insert(&node).second, "a node has two parents, or is its own ancestor");
        stack.push_back({&node, parent * local_transform(node)});
      }
    };
    for (push(top_nodes(), glm::dmat4(1)); !stack.empty();) {
      placed.push_back(stack.back());
      stack.pop_back();
      push(member(*placed.back().node, "children"), placed.back().transform);
    }
    return placed;
  }

  /// A few bytes can name the same data any number of times, so this comes before any is read.
  void check_stated_size(std::span<const PlacedNode> nodes) const {
    std::map<const Json*, uint64_t> triangles_of;
    uint64_t triangles = 0;
    uint64_t instances = 0;
    for (const auto& [node, transform] : nodes) {
      if (!node->contains("mesh")) continue;
      const Json& primitives = document_.item("meshes", node->at("mesh")).at("primitives");
      const auto [each, added] = triangles_of.try_emplace(&primitives);
      for (size_t i = 0; added && i < primitives.size(); ++i)
        each->second += stated_triangles(primitives.at(i), document_);
      const uint64_t copies = copy_count(*node);
      check_placed(each->second, copies);
      check_placed(triangles += copies * each->second, instances += copies * primitives.size());
    }
  }

  [[nodiscard]] size_t copy_count(const Json& node) const {
    const Json& attributes = instance_attributes(node);
    return attributes.empty()
               ? 1
               : gltf::size_in(document_.item("accessors", attributes.front()), "count");
  }

  void check_extensions() {
    const auto known = [](const std::string& name) {
      return std::ranges::count(kExtensions, name) > 0;
    };
    for (const std::string name : member(document_.root(), "extensionsRequired")) {
      if (!known(name)) throw_unsupported("it requires the extension " + name);
    }
    for (const std::string name : member(document_.root(), "extensionsUsed")) {
      if (!known(name)) builder_.leave_out(name);
    }
  }

  /// Those of the default scene, or without scenes, all that have no parent.
  [[nodiscard]] Json top_nodes() const {
    const Json& root = document_.root();
    if (!member(root, "scenes").empty())
      return member(document_.item("scenes", gltf::size_in(root, "scene", 0)), "nodes");
    std::set<size_t> top;
    for (size_t i = 0; i < member(root, "nodes").size(); ++i) top.insert(i);
    for (const Json& node : member(root, "nodes")) {
      for (const Json& child : member(node, "children"))
        top.erase(static_cast<size_t>(std::clamp(child.get<double>(), 0.0, 0x1p40)));
    }
    return top;
  }

  uint32_t material_of(const Json& primitive) {
    const Json& json = primitive.contains("material")
                           ? document_.item("materials", primitive.at("material"))
                           : member(primitive, "material");
    if (!materials_.contains(&json)) {
      materials_[&json] = builder_.add_material(gltf::read_material(json, document_, builder_));
    }
    return materials_[&json];
  }

  const std::vector<uint32_t>& parts_of(const Json& mesh) {
    const auto [entry, added] = parts_.try_emplace(&mesh);
    if (!added) return entry->second;
    for (const Json& primitive : mesh.at("primitives")) {
      std::optional<Mesh> part =
          gltf::read_primitive(primitive, member(mesh, "weights"), document_, builder_);
      if (!part) continue;
      part->material = material_of(primitive);
      entry->second.push_back(builder_.add_mesh(*std::move(part)));
    }
    return entry->second;
  }

  /// One, unless the node has EXT_mesh_gpu_instancing.
  std::vector<glm::dmat4> copies_of(const Json& node) {
    const Json& attributes = instance_attributes(node);
    const size_t count = copy_count(node);
    std::map<std::string, std::shared_ptr<const gltf::Values>> arrays;
    for (const char* name : {"TRANSLATION", "ROTATION", "SCALE"}) {
      if (!attributes.contains(name)) continue;
      arrays[name] = document_.accessor(attributes.at(name));
      expect(arrays[name]->count() == count, "instance attributes differ in length");
    }
    if (arrays.empty()) return {glm::dmat4(1)};
    std::vector<glm::dmat4> copies;
    for (size_t i = 0; i < count; ++i) {
      const auto get = [&](const char* name, auto fallback) {
        return arrays.contains(name) ? arrays[name]->get(i, fallback) : fallback;
      };
      copies.push_back(compose(get("TRANSLATION", glm::dvec3(0)),
                               get("ROTATION", glm::dvec4(0, 0, 0, 1)),
                               get("SCALE", glm::dvec3(1))));
    }
    return copies;
  }

  void place_mesh(const Json& node, const glm::dmat4& transform) {
    if (node.contains("skin")) builder_.leave_out("skins");
    const std::vector<uint32_t>& parts = parts_of(document_.item("meshes", node.at("mesh")));
    if (parts.empty()) return;
    for (const glm::dmat4& copy : copies_of(node)) {
      for (const uint32_t part : parts) builder_.add_instance(part, transform * copy);
    }
  }

  void place_camera(const Json& node, const glm::dmat4& transform) {
    const Json& camera = document_.item("cameras", node.at("camera"));
    builder_.add_viewpoint(node.value("name", camera.value("name", "camera")), transform,
                           member(camera, "perspective").value("yfov", 0.0));
  }

  SceneBuilder& builder_;
  gltf::Document document_;
  std::map<const Json*, uint32_t> materials_;
  std::map<const Json*, std::vector<uint32_t>> parts_;
};

}  // namespace

void read_gltf(ByteSpan file, SceneBuilder& builder) {
  try {
    GltfReader(file, builder).read();
  } catch (const Json::exception& error) {
    throw Error("not valid glTF: " + cause_of(error));
  }
}

}  // namespace ptm
