#include <glm/ext/matrix_transform.hpp>
#include <glm/gtc/type_ptr.hpp>
#include <set>

#include "lib/asset/export.h"
#include "lib/asset/gltf_names.h"
#include "lib/base/json.h"
#include "lib/image/read.h"

namespace ptm {
namespace {

constexpr int kVertexBuffer = 34962;
constexpr int kIndexBuffer = 34963;

template <class Vector>
Json list(const Vector& vector) {
  Json numbers = Json::array();
  for (int i = 0; i < Vector::length(); ++i) numbers.push_back(vector[i]);
  return numbers;
}

class GlbWriter {
 public:
  explicit GlbWriter(const Scene& scene) {
    root_["asset"] = {{"version", "2.0"}, {"generator", "ptm"}};
    for (const TextureSource& texture : scene.textures) add_image(texture);
    for (const Material& material : scene.materials) add_material(material);
    for (const Mesh& mesh : scene.meshes) add_mesh(mesh, scene.materials[mesh.material]);
    root_["scene"] = add("scenes", Json::object());
    for (const Instance& instance : scene.instances)
      add_node({{"mesh", instance.mesh}}, instance.transform);
    for (const Viewpoint& viewpoint : scene.viewpoints) add_camera(viewpoint);
    if (!extensions_.empty()) root_["extensionsUsed"] = extensions_;
  }

  Bytes finish() {
    if (!buffer_.bytes().empty()) add("buffers", {{"byteLength", buffer_.bytes().size()}});
    std::string text = json_text(root_);
    text.resize(round_up<size_t>(text.size(), 4), ' ');
    return glb_of(as_bytes(text), buffer_.bytes());
  }

 private:
  size_t add(const char* array, Json item) {
    root_[array].push_back(std::move(item));
    return root_[array].size() - 1;
  }

  size_t add_view(ByteSpan bytes, std::optional<int> target = {}) {
    Json view = {
        {"buffer", 0}, {"byteOffset", buffer_.bytes().size()}, {"byteLength", bytes.size()}};
    if (target) view["target"] = *target;
    buffer_.append(bytes);
    buffer_.grow(round_up<size_t>(bytes.size(), 4) - bytes.size());
    return add("bufferViews", view);
  }

  template <class Get>
  size_t add_attribute(const Mesh& mesh, const Get& get) {
    ByteWriter values;
    for (const Vertex& vertex : mesh.vertices) values.put(get(vertex));
    return add("accessors", {{"bufferView", add_view(values.bytes(), kVertexBuffer)},
                             {"componentType", gltf::Component::float32},
                             {"count", mesh.vertices.size()},
                             {"type", "VEC" + std::to_string(decltype(get(Vertex()))::length())}});
  }

  void add_mesh(const Mesh& mesh, const Material& material) {
    Json attributes = {
        {"POSITION", add_attribute(mesh, [](const Vertex& v) { return v.position; })}};
    const Box box = bounds_of(mesh);
    root_["accessors"].back().update({{"min", list(box.min)}, {"max", list(box.max)}});
    if (mesh.attributes.normals) {
      attributes["NORMAL"] = add_attribute(mesh, [](const Vertex& v) { return v.normal; });
    }
    // glTF wants every set that the material uses, so one that the mesh lacks is all zeros.
    size_t uv_sets = mesh.attributes.uv_sets;
    for (const auto& use : material.textures)
      uv_sets = std::max<size_t>(uv_sets, use ? use->uv_set + 1 : 0);
    for (size_t set = 0; set < uv_sets; ++set) {
      attributes["TEXCOORD_" + std::to_string(set)] =
          add_attribute(mesh, [&](const Vertex& v) { return v.uv[set]; });
    }
    if (mesh.attributes.colors) {
      attributes["COLOR_0"] = add_attribute(mesh, [](const Vertex& v) { return v.color; });
    }
    const size_t accessor =
        add("accessors", {{"bufferView", add_view(bytes_of(mesh.triangles), kIndexBuffer)},
                          {"componentType", gltf::Component::uint32},
                          {"count", mesh.triangles.size() * 3},
                          {"type", "SCALAR"}});
    const Json primitive = {
        {"attributes", attributes}, {"indices", accessor}, {"material", mesh.material}};
    add("meshes", {{"primitives", Json::array({primitive})}});
  }

  void add_image(const TextureSource& texture) {
    add("images",
        {{"name", texture.name},
         {"bufferView", add_view(texture.file)},
         {"mimeType", image_ending(texture.file) == ".jpg" ? "image/jpeg" : "image/png"}});
  }

  Json& extension(Json& owner, const char* name) {
    extensions_.insert(name);
    return owner["extensions"][name] = Json::object();
  }

  Json texture_info(const TextureUse& use) {
    const size_t sampler =
        add("samplers", {{"wrapS", gltf::kWrapCodes.at(static_cast<size_t>(use.wrap[0]))},
                         {"wrapT", gltf::kWrapCodes.at(static_cast<size_t>(use.wrap[1]))},
                         {"magFilter", use.nearest ? gltf::kNearest : gltf::kLinear}});
    Json info = {{"index", add("textures", {{"source", use.texture}, {"sampler", sampler}})},
                 {"texCoord", use.uv_set}};
    if (const UvTransform& t = use.transform; t != UvTransform()) {
      extension(info, "KHR_texture_transform") = {
          {"offset", list(t.offset)}, {"scale", list(t.scale)}, {"rotation", t.rotation}};
    }
    return info;
  }

  void add_material(const Material& m) {
    const float strength = std::max({1.0F, m.emissive.r, m.emissive.g, m.emissive.b});
    Json json = {{"name", m.name},
                 {"pbrMetallicRoughness",
                  {{"baseColorFactor", list(m.base_color)},
                   {"metallicFactor", m.metallic},
                   {"roughnessFactor", m.roughness}}},
                 {"emissiveFactor", list(m.emissive / strength)},
                 {"alphaMode", gltf::kAlphaModes.at(static_cast<size_t>(m.alpha_mode))},
                 {"doubleSided", m.double_sided}};
    if (m.alpha_mode == AlphaMode::mask) json["alphaCutoff"] = m.alpha_cutoff;
    if (m.unlit) extension(json, "KHR_materials_unlit");
    if (strength > 1)
      extension(json, "KHR_materials_emissive_strength")["emissiveStrength"] = strength;
    for (size_t role = 0; role < kTextureRoles; ++role) {
      if (const auto& use = m.textures[role])
        json[Json::json_pointer(gltf::kTexturePointers[role])] = texture_info(*use);
    }
    if (m.texture(TextureRole::normal)) json["normalTexture"]["scale"] = m.normal_scale;
    if (m.texture(TextureRole::occlusion))
      json["occlusionTexture"]["strength"] = m.occlusion_strength;
    add("materials", json);
  }

  void add_node(Json node, const glm::dmat4& transform) {
    if (transform != glm::dmat4(1)) {
      node["matrix"] = std::vector(glm::value_ptr(transform), glm::value_ptr(transform) + 16);
    }
    const size_t index = add("nodes", std::move(node));
    root_["scenes"][0]["nodes"].push_back(index);
  }

  void add_camera(const Viewpoint& view) {
    const size_t camera =
        add("cameras", {{"type", "perspective"},
                        {"perspective", {{"yfov", glm::radians(view.fov)}, {"znear", 0.05}}}});
    add_node({{"camera", camera}, {"name", view.name}},
             glm::inverse(glm::lookAt(view.eye, view.target, up_for(view.target - view.eye))));
  }

  Json root_;
  ByteWriter buffer_;
  std::set<std::string> extensions_;
};

}  // namespace

Bytes glb_of(ByteSpan text, ByteSpan binary) {
  constexpr size_t kHeader = 12;
  constexpr size_t kChunkHeader = 8;
  const size_t size =
      kHeader + kChunkHeader + text.size() + (binary.empty() ? 0 : kChunkHeader + binary.size());
  if (size > UINT32_MAX) throw Error("a GLB file cannot be larger than 4 GiB; use .obj");
  ByteWriter out;
  out.reserve(size);
  out.append(as_bytes(gltf::kMagic));
  out.put(uint32_t{2});
  out.put(static_cast<uint32_t>(size));
  const auto chunk = [&](std::string_view type, ByteSpan content) {
    out.put(static_cast<uint32_t>(content.size()));
    out.append(as_bytes(type));
    out.append(content);
  };
  chunk(gltf::kJsonChunk, text);
  if (!binary.empty()) chunk(gltf::kBinaryChunk, binary);
  return out.take();
}

Bytes encode_glb(const Scene& scene) { return GlbWriter(scene).finish(); }

}  // namespace ptm
