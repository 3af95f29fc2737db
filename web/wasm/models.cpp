// ptm.wasm: streams models and single textures, and decodes SPIHT.

#include "formats/gltf/writer.h"
#include "formats/spiht/decode.h"
#include "lib/client/file_client.h"
#include "web/wasm/driver.h"

namespace ptm::web {
namespace {

Json json_of_model(const model::Description& description) {
  Json means = Json::array();
  for (const model::TextureEntry& texture : description.textures)
    means.push_back(Json::binary(to_bytes(texture.mean)));
  return json_of_document(description.manifest->document, std::move(means), description.origin,
                          description.bounds, overview(description.bounds, description.origin));
}

Json json_of_accessor(uint32_t index, const gltf::Accessor& accessor) {
  Json json = record("index", index, "componentType",
                     static_cast<uint32_t>(accessor.type.component), "count", accessor.count(),
                     "bytes", Json::binary(accessor.packed(accessor.type.size())));
  if (accessor.type.width() != 3) return json;
  Box bounds;
  for (size_t i = 0; i < accessor.count(); ++i) bounds.add(accessor.get(i, glm::vec3(0)));
  json["min"] = json_of_vector(glm::dvec3(bounds.min));
  json["max"] = json_of_vector(glm::dvec3(bounds.max));
  return json;
}

/// A texture on its own is a model too: an upright rectangle, whose area is 1.
void add_card(const ImageShape& shape, Json& update) {
  const float width = std::sqrt(static_cast<float>(shape.width) / static_cast<float>(shape.height));
  Mesh mesh{.attributes = {.uv_sets = 1}, .triangles = {{0, 2, 1}, {1, 2, 3}}};
  for (const glm::vec2 uv : {glm::vec2(0, 0), glm::vec2(1, 0), glm::vec2(0, 1), glm::vec2(1, 1)})
    mesh.vertices.push_back(
        {.position = {(uv.x - 0.5F) * width, (1 - uv.y) / width, 0}, .uv = {uv, uv}});
  Material material{.alpha_mode = shape.has_alpha() ? AlphaMode::blend : AlphaMode::opaque,
                    .double_sided = true,
                    .unlit = true};
  material.texture(TextureRole::base_color) = TextureUse{.wrap = {Wrap::clamp, Wrap::clamp}};

  gltf::Document document = gltf::empty_document();
  Json primitives;
  primitives.push_back(gltf::add_primitive(document, mesh));
  gltf::add_root(document.json, record("mesh", gltf::append(document.json, "meshes",
                                                            record("primitives", primitives))));
  gltf::MaterialWriter materials(document);
  materials.add_image(0, "");
  materials.add_all({&material, 1});
  const Box bounds = bounds_of(mesh);
  const glm::dvec3 centre = bounds.centre();
  Json means;
  means.push_back(Json::binary({128, 128, 128, 0}));
  update["document"] =
      json_of_document(document, means, glm::dvec3(0), bounds,
                       {"", centre + glm::dvec3(0, 0, 2 * bounds.diagonal()), centre});
  update["isTexture"] = true;
  for (uint32_t i = 0; i < document.accessors.size(); ++i)
    update["accessors"].push_back(json_of_accessor(i, *document.accessors[i]));
}

class FileDriver : public Driver {
 public:
  RequestQueue& requests() override { return client_.requests(); }

  Json step(const Json& wishes, double /*now*/) override {
    if (wishes["everything"]) {
      client_.look(INFINITY);
    } else if (wishes["pixelsPerUnit"].is_number()) {
      client_.look(wishes["pixelsPerUnit"]);
    }
    for (const Json& texture : wishes["used"]) client_.use(texture);
    client_.set_limits(wishes["memory"], wishes["longestSide"]);

    auto [description, shape, accessors, views, jobs] = client_.step();
    Json update = record("settled", client_.is_settled(), "progress", client_.progress(),
                         "memoryWanted", client_.memory_wanted(), "hasBlocks", client_.has_blocks(),
                         "isCut", client_.is_cut());
    if (description) update["document"] = json_of_model(*description);
    if (shape) add_card(*shape, update);
    for (const auto& [index, accessor] : accessors)
      update["accessors"].push_back(json_of_accessor(index, *accessor));
    for (auto& [index, bytes] : views)
      update["views"].push_back(record("index", index, "bytes", Json::binary(std::move(bytes))));
    for (auto& [texture, prefix, level, codec] : jobs) {
      constexpr std::array kModules = {"ptm", "ptm-rare", "ptm-lossless"};
      update["jobs"].push_back(record("texture", texture, "prefix", Json::binary(std::move(prefix)),
                                      "level", level, "module",
                                      kModules.at(static_cast<size_t>(codec))));
    }
    return update;
  }

 private:
  FileClient client_{""};
};

}  // namespace

Json answer(const Json& call) {
  if (call.contains("prefix"))
    return json_of_picture(spiht::decode(call["prefix"].get_binary(), call["level"], UINT64_MAX,
                                         spiht::Decoder::open_usual));
  return drive(
      call, [](const Json&) -> std::unique_ptr<Driver> { return std::make_unique<FileDriver>(); });
}

}  // namespace ptm::web
