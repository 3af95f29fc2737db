#include "tests/support/documents.h"

#include <numbers>

#include "formats/gltf/writer.h"
#include "lib/asset/export.h"
#include "lib/image/write.h"
#include "tests/support/images.h"
#include "tests/support/shapes.h"

namespace ptm::test {
namespace {

using gltf::Component;

constexpr const char* kWholeDocument = R"({
  "asset": {"version": "2.0", "copyright": "No one's", "generator": "a test", "extras": {"a": 1}},
  "extensionsUsed": ["EXT_mesh_gpu_instancing", "KHR_lights_punctual", "KHR_materials_clearcoat",
    "KHR_materials_transmission", "KHR_materials_variants", "KHR_texture_transform", "ACME_data"],
  "extensions": {
    "KHR_lights_punctual": {"lights": [{"name": "lamp", "type": "spot", "intensity": 3, "spot": {}}]},
    "KHR_materials_variants": {"variants": [{"name": "red"}]},
    "ACME_data": {"bufferView": 0}},
  "extras": {"sku": "</script>"},
  "bufferViews": [{"byteLength": 8, "name": "secret"}],
  "scene": 0,
  "scenes": [{"name": "main", "nodes": [0, 1, 3, 4, 5, 6, 7]}, {"name": "spare", "nodes": [8]}],
  "nodes": [
    {"name": "tube", "mesh": 0, "skin": 0},
    {"name": "hip", "children": [2]},
    {"name": "knee", "translation": [0, 1, 0], "extras": {"bends": true}},
    {"name": "balls", "mesh": 1, "translation": [2, 0, 0], "scale": [0.3, 0.3, 0.3]},
    {"name": "mirrored", "mesh": 1, "translation": [-2, 1, 0], "scale": [-0.5, 0.25, 0.5]},
    {"name": "odds", "mesh": 2, "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, -1, 1]},
    {"name": "eye", "camera": 0, "translation": [0, 1, 7]},
    {"name": "lamp", "translation": [0, 4, 0], "rotation": [0.6, 0, 0, 0.8],
     "extensions": {"KHR_lights_punctual": {"light": 0}}},
    {"name": "elsewhere", "mesh": 1}],
  "cameras": [{"name": "front", "type": "perspective", "perspective": {"yfov": 0.7, "znear": 0.1}}],
  "skins": [{"name": "leg", "joints": [1, 2], "skeleton": 1}],
  "meshes": [{"name": "tube", "weights": [0, 0], "extras": {"targetNames": ["fat", "lean"]}},
    {"name": "ball"}, {"name": "odds"}],
  "materials": [
    {"name": "skin", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0,
      "extensions": {"KHR_texture_transform": {"scale": [2, 1]}}}}},
    {"name": "paint", "pbrMetallicRoughness": {"baseColorFactor": [0, 0, 1, 1]}, "extensions":
      {"KHR_materials_clearcoat": {"clearcoatFactor": 1, "clearcoatTexture": {"index": 1}}}},
    {"name": "red", "pbrMetallicRoughness": {"baseColorFactor": [1, 0, 0, 1]}},
    {"name": "glass", "alphaMode": "BLEND", "doubleSided": true,
     "extensions": {"KHR_materials_transmission": {"transmissionFactor": 1}}}],
  "textures": [{"name": "skin", "source": 0, "sampler": 0}, {"source": 1}],
  "samplers": [{"name": "hard", "magFilter": 9728, "minFilter": 9984, "wrapS": 33648}],
  "images": [{"name": "skin"}, {"name": "coat"}],
  "animations": [
    {"name": "kick", "samplers": [{}], "channels": [{"sampler": 0, "target": {"node": 2, "path": "rotation"}}]},
    {"name": "swell", "samplers": [{}, {"interpolation": "CUBICSPLINE"}, {"interpolation": "STEP"}], "channels": [
      {"sampler": 0, "target": {"node": 0, "path": "weights"}},
      {"sampler": 1, "target": {"node": 4, "path": "translation"}},
      {"sampler": 2, "target": {"node": 3, "path": "scale"}}]}]})";

/// `make` gives the numbers of one vertex.
template <class Make>
uint32_t add_by_vertex(gltf::Document& document, const Mesh& mesh, gltf::ElementType type,
                       const Make& make) {
  gltf::Accessor accessor{type};
  for (const Vertex& vertex : mesh.vertices) accessor.push(glm::dvec4(make(vertex.position)));
  return gltf::append_accessor(document, std::move(accessor));
}

Json add_tube(gltf::Document& document, uint32_t rows) {
  Mesh tube = quad_grid(rows, 2 * rows, [](glm::dvec2 uv) {
    const double angle = 2 * std::numbers::pi * std::fmod(uv.x, 1);
    return glm::dvec3(0.25 * std::sin(angle), 2 - (2 * uv.y), 0.25 * std::cos(angle));
  });
  tube.attributes = {true, 1, true};
  for (Vertex& vertex : tube.vertices) {
    vertex.normal = glm::normalize(vertex.position * glm::vec3(1, 0, 1));
    vertex.color = {1, vertex.position.y / 2.1F, 1, 1};
  }
  Json json = gltf::add_primitive(document, tube);
  const auto add = [&](gltf::ElementType type, const auto& make) {
    return add_by_vertex(document, tube, type, make);
  };
  using P = glm::vec3;
  json["attributes"].update(
      {{"TANGENT",
        add({.rows = 4},
            [](P p) { return glm::vec4(glm::normalize(P(p.z, 0, -p.x)), p.y > 1 ? 1 : -1); })},
       {"TEXCOORD_1", add({Component::uint16, 2, 1, true},
                          [](P p) { return glm::vec4(p.y / 2, p.x + 0.5F, 0, 0); })},
       {"TEXCOORD_2", add({.rows = 2}, [](P p) { return glm::vec4(p.z, p.y, 0, 0); })},
       {"_HEAT", add({}, [](P p) { return glm::vec4(std::exp(p.x + p.y)); })},
       {"JOINTS_0",
        add({Component::uint8, 4}, [](P p) { return glm::vec4(0, p.y > 0.6F ? 1 : 0, 0, 0); })},
       {"WEIGHTS_0", add({.rows = 4}, [](P p) {
          const float upper = std::clamp((p.y - 0.6F) / 0.7F, 0.0F, 1.0F);
          return glm::vec4(1 - upper, upper, 0, 0);
        })}});
  json["targets"] = {
      {{"POSITION",
        add({.rows = 3}, [](P p) { return glm::vec4(p.x, 0, p.z, 0) * std::sin(p.y); })},
       {"NORMAL", add({.rows = 3}, [](P p) { return glm::vec4(0, -0.2F * std::cos(p.y), 0, 0); })}},
      {{"POSITION", add({.rows = 3}, [](P p) { return glm::vec4(p.y * p.y / 8, 0, 0, 0); })}}};
  return json;
}

void add_meshes(gltf::Document& document, uint32_t rows) {
  Mesh sphere = ball(rows, 0.1);
  sphere.material = 1;
  Json painted = gltf::add_primitive(document, sphere);
  painted["extensions"]["KHR_materials_variants"]["mappings"] =
      Json::parse(R"([{"material": 2, "variants": [0]}])");
  const Json corners = {{"POSITION", add_numbers(document, {.rows = 3},
                                                 {0, 0, 0, 1, 0, 0, 0, 1, 0.1, 1, 1, 0, 0, 2, 0})}};
  const Json tube = add_tube(document, rows);
  const uint32_t ends = add_numbers(document, {Component::uint8}, {0, 4, 1, 3});
  Json& meshes = document.json["meshes"];
  meshes[0]["primitives"] = Json::array({tube});
  meshes[1]["primitives"] = Json::array({painted});
  meshes[2]["primitives"] = {{{"attributes", corners}, {"mode", 5}, {"material", 3}},
                             {{"attributes", corners}, {"mode", 1}, {"indices", ends}},
                             {{"attributes", corners}, {"mode", 0}, {"extras", "dots"}}};
}

void add_motion(gltf::Document& document) {
  const uint32_t times = add_numbers(document, {}, {0, 1});
  const auto keys = [&](size_t clip, size_t sampler, uint8_t width,
                        const std::vector<double>& values) {
    const uint32_t output = add_numbers(document, {.rows = width}, values);
    document.json["animations"][clip]["samplers"][sampler].update(
        {{"input", times}, {"output", output}});
  };
  keys(0, 0, 4, {0, 0, 0, 1, 0, 0, std::sqrt(0.5), std::sqrt(0.5)});
  keys(1, 0, 1, {0, 0, 1, 0.3});
  keys(1, 1, 3, {0, 0, 0, -2, 1, 0, 0, 0.7, 0, 0.1, 0, 0, -2, 0.2, 0, 0, 0, 0});
  keys(1, 2, 3, {0.3, 0.3, 0.3, 0.4, 0.4, 0.4});
  const uint32_t binds = add_numbers(document, {.rows = 4, .columns = 4},
                                     {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0,  0, 1,
                                      1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -1, 0, 1});
  const uint32_t places = add_numbers(document, {.rows = 3}, {0, 0, 0, 0, 3, 0, 0, 6, 0});
  document.json["skins"][0]["inverseBindMatrices"] = binds;
  document.json["nodes"][3]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"] =
      places;
}

}  // namespace

uint32_t add_numbers(gltf::Document& document, gltf::ElementType type,
                     const std::vector<double>& numbers) {
  gltf::Accessor accessor{type};
  for (const double number : numbers) accessor.words.push_back(type.word_of(number));
  return gltf::append_accessor(document, std::move(accessor));
}

Model whole_model(uint32_t rows) {
  Model model{{.json = Json::parse(kWholeDocument),
               .views = {{0, {1, 2, 3, 4, 5, 6, 7, 8}}},
               .image_textures = {0, 1}}};
  add_meshes(model.document, rows);
  add_motion(model.document);
  add_numbers(model.document, {Component::int16, 3, 3}, {1, -2, 3, 4, 5, 6, 7, 8, -9});
  model.document.json["accessors"][0]["name"] = "first";
  for (const uint64_t seed : {1U, 2U})
    model.textures.push_back({"", encode_png(make_image({32, 32, 3, 8}, Picture::photo, seed))});
  return model;
}

fs::path write_model(const TempFolder& folder, const fs::path& name, const Model& model) {
  return folder.write(name, encode_glb(model.document, model.textures));
}

}  // namespace ptm::test
