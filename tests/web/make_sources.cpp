// usage: make_web_sources FOLDER
// Writes the sources that the tests in web/test convert and show.

#include "lib/image/write.h"
#include "tests/support/documents.h"
#include "tests/support/images.h"
#include "tests/support/rooms.h"
#include "tests/support/shapes.h"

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
  write_model(folder, "ball.glb", {ball(40)});
  const fs::path rooms = write_rooms(
      folder, {Partition::window, Partition::wall, Partition::wall, Partition::wall}, 256);
  fs::copy(rooms.parent_path(), argv[1], fs::copy_options::recursive);
}
