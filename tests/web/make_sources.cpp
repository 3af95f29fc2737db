// usage: make_web_sources FOLDER
// Writes the sources that the tests in web/test convert and show.

#include "lib/asset/export.h"
#include "lib/image/write.h"
#include "tests/support/documents.h"
#include "tests/support/images.h"
#include "tests/support/rooms.h"
#include "tests/support/shapes.h"
#include "tests/support/terrain.h"

namespace ptm::test {
namespace {

/// Its first clip is so long that it comes well after the first picture.
Model trembling_model() {
  constexpr int kKeyframes = 3000;
  Model model = whole_model(40);
  std::vector<double> times;
  std::vector<double> turns;
  for (int key = 0; key < kKeyframes; ++key) {
    times.push_back(2.0 * key / kKeyframes);
    const double angle = (times.back() / 2) + (std::sin(key * key) / 50);
    turns.insert(turns.end(), {0, 0, std::sin(angle), std::cos(angle)});
  }
  const Json sampler = {{"input", add_numbers(model.document, {}, times)},
                        {"output", add_numbers(model.document, {.rows = 4}, turns)}};
  model.document.json["animations"][0]["samplers"][0] = sampler;
  return model;
}

/// Two floors. One is stretched by its node and has a variant, and the other is shrunk to nothing.
Model floors() {
  Mesh floor = quad_grid(2, 2, [](glm::dvec2 uv) { return glm::dvec3(uv.x, 0, uv.y); });
  floor.attributes.uv_sets = 1;
  Scene scene = scene_of({floor, floor});
  scene.meshes[1].material = 1;
  scene.materials.resize(3, scene.materials[0]);
  for (uint32_t i = 0; i < scene.materials.size(); ++i) {
    scene.textures.push_back({"", encode_png(make_image({512, 512, 3, 8}, Picture::photo, i + 1))});
    scene.materials[i].texture(TextureRole::base_color) = TextureUse{i};
  }
  Model model{document_of(scene), scene.textures};
  Json& root = model.document.json;
  root["nodes"] = Json::parse(R"([{"name": "wide", "mesh": 0, "scale": [50, 0.01, 50]},
                                  {"name": "hidden", "mesh": 1, "scale": [0, 0, 0]}])");
  gltf::use_extension(root, "KHR_materials_variants");
  root["extensions"] =
      Json::parse(R"({"KHR_materials_variants": {"variants": [{"name": "other"}]}})");
  root["meshes"][0]["primitives"][0]["extensions"] = Json::parse(
      R"({"KHR_materials_variants": {"mappings": [{"material": 2, "variants": [0]}]}})");
  return model;
}

/// Three rows of three balls, each with another finish.
Scene finishes() {
  std::vector<Mesh> meshes(9, ball(24));
  for (uint32_t i = 0; i < meshes.size(); ++i) {
    meshes[i].material = i;
    meshes[i].attributes.normals = true;
    for (Vertex& vertex : meshes[i].vertices) {
      vertex.normal = glm::normalize(vertex.position);
      vertex.position += 2.1F * (glm::vec3(i % 3, i / 3, 1) - 1.0F);
    }
  }
  Scene scene = scene_of(meshes);
  Image normals = make_image({64, 64, 3, 8});
  for (size_t i = 0; i < normals.data.size(); ++i)
    normals.data[i] = static_cast<uint8_t>(i % 3 == 2 ? 240 : 64 + (normals.data[i] / 2));
  scene.textures = {{"", encode_png(make_image({64, 64, 3, 8}))}, {"", encode_png(normals)}};
  for (size_t i = 0; Material & material : scene.materials) {
    material.base_color = {0.6F, 0.3F, 0.1F, 1};
    material.metallic = static_cast<float>(i++ % 2);
    material.roughness = 0.5F;
    material.emissive = glm::vec3(i == 5 ? 0.5F : 0);
  }
  for (uint32_t role = 0; role < kTextureRoles; ++role)
    scene.materials[role].textures[role] = TextureUse{role == 2 ? 1U : 0U};
  scene.materials[5].roughness = 0.25F;
  scene.materials[6].extensions =
      R"({"KHR_materials_sheen": {"sheenColorFactor": [0.2, 0.5, 1], "sheenRoughnessFactor": 0.7}})";
  scene.materials[7].extensions =
      R"({"KHR_materials_clearcoat": {"clearcoatFactor": 1, "clearcoatRoughnessFactor": 0.2}})";
  scene.materials[8].extensions =
      R"({"KHR_materials_specular": {"specularColorFactor": [0, 3, 3]}})";
  return scene;
}

}  // namespace
}  // namespace ptm::test

int main(int argc, char** argv) {
  using namespace ptm;
  using namespace ptm::test;
  if (argc != 2) return 2;
  const TempFolder folder;
  write_model(folder, "whole.glb", trembling_model());
  write_model(folder, "globe.glb", {ball(100, 0.05)}, {make_image({1024, 1024, 3, 8})});
  write_model(folder, "floors.glb", floors());
  folder.write("finishes.glb", encode_glb(finishes()));
  folder.write("scan.glb", encode_glb(terrain_of({.atlas = 3072, .is_lossy = true})));
  write_model(folder, "ball.glb", {ball(40)});
  const fs::path rooms = write_rooms(
      folder, {Partition::window, Partition::wall, Partition::wall, Partition::wall}, 256);
  fs::copy(rooms.parent_path(), argv[1], fs::copy_options::recursive);
}
