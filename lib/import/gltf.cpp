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

class GltfReader {
 public:
  GltfReader(ByteSpan file, SceneBuilder& builder) : builder_(builder), document_(file, builder) {}

  void read() {
    check_extensions();
    if (!member(document_.root(), "animations").empty()) builder_.leave_out("animation");
    struct Visit {
      Json index;
      glm::dmat4 parent;
    };
    std::vector<Visit> stack;
    const auto push = [&](const Json& indices, const glm::dmat4& parent) {
      for (auto index = indices.rbegin(); index != indices.rend(); ++index)
        stack.push_back({*index, parent});
    };
    push(top_nodes(), glm::dmat4(1));
    for (std::set<const Json*> seen; !stack.empty();) {
      const Json& node = document_.item("nodes", stack.back().index);
      const glm::dmat4 transform = stack.back().parent * local_transform(node);
      stack.pop_back();
      expect(seen.insert(&node).second, "a node has two parents, or is its own ancestor");
      if (node.contains("mesh")) place_mesh(node, transform);
      if (node.contains("camera")) place_camera(node, transform);
      push(member(node, "children"), transform);
    }
  }

 private:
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
      return member(document_.item("scenes", root.value("scene", 0)), "nodes");
    std::set<size_t> top;
    for (size_t i = 0; i < member(root, "nodes").size(); ++i) top.insert(i);
    for (const Json& node : member(root, "nodes")) {
      for (const size_t child : member(node, "children")) top.erase(child);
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
    const Json& attributes = member(extension(node, "EXT_mesh_gpu_instancing"), "attributes");
    std::map<std::string, gltf::Values> arrays;
    size_t count = 1;
    for (const char* name : {"TRANSLATION", "ROTATION", "SCALE"}) {
      if (attributes.contains(name))
        count = (arrays[name] = document_.accessor(attributes.at(name))).count();
    }
    for (const auto& [name, values] : arrays)
      expect(values.count() == count, "instance attributes differ in length");
    std::vector<glm::dmat4> copies;
    for (size_t i = 0; i < count; ++i) {
      const auto get = [&](const char* name, auto fallback) {
        return arrays.contains(name) ? arrays[name].get(i, fallback) : fallback;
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
