// Assimp 5.2 misreads quantised glTF without a word, and tinygltf 2.7 refuses the buffers of
// EXT_meshopt_compression, so we walk the JSON ourselves.
#include "lib/import/gltf_file.h"

#include <fmt/core.h>

#include "formats/gltf/check.h"
#include "formats/gltf/materials.h"
#include "formats/gltf/names.h"
#include "lib/base/json.h"
#include "lib/image/read.h"
#include "lib/import/gltf_draco.h"
#include "lib/import/gltf_extensions.h"
#include "lib/import/gltf_walk.h"
#include "lib/import/made_maps.h"

namespace ptm::gltf {
namespace {

Json parse_root(ByteSpan text) {
  Json json = parse_json(text);
  const Json::json_pointer version("/asset/version");
  if (!json.is_object() || !json.contains(version) || !json[version].is_string())
    throw Error("not glTF: it has no asset version");
  if (!json[version].get<std::string>().starts_with("2."))
    throw_unsupported("only glTF 2 is read; 'gltf-pipeline' converts glTF 1");
  check_required(json);
  (void)Member(json)["extensionsUsed"].size();
  undo_storage_extensions(json);
  return json;
}

/// A few bytes can name the same data any number of times, so this comes before any is read.
void check_stated_size(const Member& root, const Graph& graph) {
  // Such vertices are all zeros but for their sparse values, and nothing else bounds them.
  constexpr uint32_t kMaxVerticesWithoutData = 1 << 21;
  std::vector<uint64_t> triangles_of(graph.meshes.size());
  for (size_t m = 0; m < graph.meshes.size(); ++m) {
    for (const Primitive& primitive : graph.meshes[m].primitives)
      check_placed(triangles_of[m] += graph.stated_triangles(primitive), 0);
  }
  uint64_t triangles = 0;
  uint64_t instances = 0;
  for (const uint32_t index : graph.shown_nodes(true)) {
    const Node& node = graph.nodes[index];
    if (!node.mesh) continue;
    const uint64_t copies = graph.copy_count(node);
    check_placed(0, copies);
    check_placed(triangles += copies * triangles_of[*node.mesh],
                 instances += copies * graph.meshes[*node.mesh].primitives.size());
  }
  uint64_t without_data = 0;
  for (const Member& mesh : root["meshes"].items()) {
    for (const Member& primitive : mesh["primitives"].items()) {
      const Member position = primitive["attributes"]["POSITION"];
      if (!position.exists() || primitive.extension(kDraco).exists()) continue;
      const Member accessor = root["accessors"].at(position.whole());
      if (!accessor["bufferView"].exists())
        without_data = within_limit(without_data + accessor["count"].whole(),
                                    kMaxVerticesWithoutData, "vertices in accessors without data");
    }
  }
}

/// Whether it says more than where its bytes are.
bool has_more_than_storage(const Member& json) {
  return json["extras"].exists() ||
         json["extensions"].members().size() > (json.extension(kMeshopt).exists() ? 1U : 0U);
}

void erase_all(Json& object, std::initializer_list<const char*> keys) {
  for (const char* key : keys) object.erase(key);
}

}  // namespace

File::File(ByteSpan file, SceneBuilder& builder)
    : builder_(builder),
      chunks_(chunks_of(file)),
      document_{parse_root(chunks_.json)},
      buffers_(document_.json, chunks_.binary, builder),
      graph_(document_.json) {
  builder.left_out().add("unknown GLB chunks", chunks_.others);
  check_stated_size(Member(document_.json), graph_);
  document_.accessors.resize(graph_.accessors.size());
  unpack_draco(document_, graph_, buffers_);
  for (uint32_t i = 0; i < graph_.accessors.size(); ++i) {
    if (!document_.accessors[i])
      document_.accessors[i] = buffers_.accessor(i, graph_.accessors[i].type);
  }
  graph_ = Graph(document_.json);
  check_data(graph_, document_.accessors);
  if (builder.options().flattening.as_release_1) return;
  convert_specular_glossiness(
      document_.json, [&](uint32_t image, float gloss) { return roughness_image(image, gloss); },
      builder.left_out());
}

uint32_t File::roughness_image(uint32_t image, float gloss) {
  const std::optional<uint32_t> found = texture_of(image, std::nullopt);
  const uint32_t source = found ? *found : builder_.neutral_texture(std::nullopt);
  const uint32_t texture = builder_.derived_texture(fmt::format("gloss {}", gloss), source, [&] {
    const Image pixels = builder_.texture(source).decode(builder_.log());
    return metallic_roughness_of({&pixels, 3, gloss, true}, {});
  });
  const uint32_t made = append(document_.json, "images", {{"name", "roughness"}});
  made_images_[made] = texture;
  return made;
}

std::optional<uint32_t> File::texture_of(uint32_t image, std::optional<TextureRole> role) {
  if (made_images_.contains(image)) return made_images_[image];
  const Member json = Member(document_.json)["images"].at(image);
  const std::string name = json.name(fmt::format("image {}", image));
  if (!json["uri"].exists())
    return builder_.embedded_texture(image, name,
                                     [&] { return to_bytes(buffers_.view(json["bufferView"])); });
  const std::string uri = json["uri"].text();
  if (uri.starts_with("data:"))
    return builder_.embedded_texture(image, name, [&] { return decode_data_uri(json["uri"]); });
  return builder_.texture_from_file(uri, builder_.source().parent_path(),
                                    role.value_or(TextureRole::occlusion));
}

void File::take_images() {
  const Member root(document_.json);
  std::map<uint32_t, std::optional<TextureRole>> roles;
  for (uint32_t i = 0; i < graph_.material_count; ++i) {
    (void)read_material(root, i, [&](uint32_t image, std::optional<TextureRole> role) {
      roles.try_emplace(image, role);
      return std::optional<uint32_t>(0);
    });
  }
  for (const Member& texture : root["textures"].items()) {
    (void)texture["sampler"].optional_index(root["samplers"]);
    if (texture["source"].exists()) roles.try_emplace(texture["source"].index(root["images"]));
  }
  for (uint32_t i = 0; i < root["images"].size(); ++i) {
    const bool is_used = roles.contains(i);
    const std::optional<uint32_t> found = texture_of(i, roles[i]);
    const uint32_t texture = found ? *found : builder_.neutral_texture(roles[i]);
    // What only an extension uses, such as KTX2 beside a PNG, may travel as it is.
    const bool is_read = is_used || looks_like_image(builder_.texture(texture).read());
    document_.image_textures.push_back(is_read ? std::optional(texture) : std::nullopt);
    if (!is_read) carried_images_[i] = texture;
    Json& json = document_.json["images"][i];
    if (!json.contains("name") && !json.value("uri", "data:").starts_with("data:"))
      json["name"] = builder_.texture(texture).name;
    erase_all(json, {"uri", "bufferView"});
    if (is_read) json.erase("mimeType");
  }
}

void File::take_views() {
  const Member root(document_.json);
  std::set<uint64_t> named;
  for_each_within_extensions(document_.json, [&](const std::string& key, const Json& value) {
    if (key == "bufferView" && value.is_number_unsigned()) named.insert(value.get<uint64_t>());
    if (key == "uri" && value.is_string() &&
        value.get<std::string>().find(':') == std::string::npos)
      builder_.left_out().add("files that extensions name");
  });
  Json kept = Json::array();
  for (uint32_t i = 0; i < root["bufferViews"].size(); ++i) {
    const Member view = root["bufferViews"].at(i);
    if (buffers_.has_read(i) && !named.contains(i)) {
      builder_.left_out().add_minor("extras of buffers", has_more_than_storage(view) ? 1 : 0);
      continue;
    }
    const ByteSpan bytes = buffers_.view(i);
    buffers_.spend(bytes.size() / sizeof(uint32_t));
    document_.views[i] = to_bytes(bytes);
    Json& json = kept[i] = view.json();
    erase_all(json, {"buffer", "byteOffset"});
    erase_extension(json, kMeshopt);
    json["byteLength"] = bytes.size();
  }
  for (const auto& [image, texture] : carried_images_) {
    const auto index = static_cast<uint32_t>(std::max(kept.size(), root["bufferViews"].size()));
    const Bytes& file = document_.views[index] = builder_.texture(texture).file;
    kept[index] = {{"byteLength", file.size()}};
    Json& json = document_.json["images"][image];
    json["bufferView"] = index;
    json.emplace("mimeType",
                 as_text(file).starts_with("\xABKTX") ? "image/ktx2" : "application/octet-stream");
  }
  for (const Member& buffer : root["buffers"].items())
    builder_.left_out().add_minor("extras of buffers", has_more_than_storage(buffer) ? 1 : 0);
  erase_all(document_.json, {"buffers", "bufferViews"});
  if (!kept.empty()) document_.json["bufferViews"] = std::move(kept);
}

Document File::whole() && {
  take_images();
  take_views();
  for (size_t i = 0; i < document_.accessors.size(); ++i)
    erase_all(document_.json["accessors"][i], {"bufferView", "byteOffset", "sparse", "min", "max"});
  forget_extension(document_.json, kMeshopt);
  return std::move(document_);
}

}  // namespace ptm::gltf
