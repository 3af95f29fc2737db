// Whole models through the tools.

#include <numbers>

#include "formats/gltf/primitive.h"
#include "formats/model/decode.h"
#include "lib/asset/export.h"
#include "lib/geometry/poser.h"
#include "lib/image/read.h"
#include "lib/image/write.h"
#include "lib/import/import.h"
#include "lib/pack/meshes.h"
#include "lib/verify/compare_documents.h"
#include "tests/support/documents.h"
#include "tests/support/images.h"
#include "tests/support/shapes.h"
#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::IsSupersetOf;
using ::testing::Not;

std::vector<std::string> losses_in(const Json& report) {
  std::vector<std::string> names;
  for (const Json& entry : report.at("left_out")) names.push_back(entry.at("what"));
  return names;
}

/// Of each triangle in turn, every word of every attribute at its corners.
std::vector<uint32_t> words_by_corner(const gltf::Primitive& primitive,
                                      const gltf::Accessors& accessors) {
  std::vector<uint32_t> words;
  const gltf::Topology topology = gltf::topology_of(primitive, accessors);
  for (const Triangle& triangle : topology.triangles) {
    for (const uint32_t corner : triangle) {
      for (const uint32_t index : primitive.vertex_accessors())
        std::ranges::copy(accessors[index]->element(topology.vertices[corner]),
                          std::back_inserter(words));
    }
  }
  return words;
}

class Documents : public ToolTest {
 protected:
  Documents() { write_model(folder, "a.glb", whole_model()); }

  /// Without rendering.
  Json pack(const std::string& source, const std::vector<std::string>& more = {}) {
    std::vector<std::string> words = {"ptm-pack",  source,  "-o",       "a.ptmodel",
                                      "--measure", "paper", "--lambda", "0.5"};
    words.insert(words.end(), more.begin(), more.end());
    return succeed(words);
  }

  Model load(const fs::path& name) { return import_model(folder / name, {}, log); }
  Model decoded() {
    succeed({"ptm-decode", "a.ptmodel", "-o", "back.glb"});
    return load("back.glb");
  }

  Image frame(std::vector<std::string> words, double time) {
    folder.write(
        "path.json",
        Json{{"frames", {{{"t", time}, {"eye", {0, 1, 7}}, {"target", {0, 1, 0}}}}}}.dump());
    words.insert(words.begin(), "ptm-view");
    words.insert(words.end(), {"--headless", "--settle", "--size", "160x120", "--path", "path.json",
                               "--frames", "frames"});
    succeed(words);
    return read_image(*fs::directory_iterator(folder / "frames"), log);
  }

  RecordingLog log;
};

TEST_F(Documents, AllButTheStorageComesBack) {
  const Json report = pack("a.glb", {"--strict"});
  EXPECT_EQ(report["left_out"], Json::array());
  const size_t in_a_ball = ball(8).triangles.size();
  EXPECT_EQ(report["triangles"], (4 * in_a_ball) + 256 + 3);
  EXPECT_EQ(succeed({"ptm-info", "a.ptmodel"})["stored_triangles"], in_a_ball + 256 + 3);
  const Model source = whole_model();
  const Model back = decoded();
  for (const auto& [key, value] : source.document.json.items()) {
    if (key != "accessors" && key != "meshes") {
      EXPECT_EQ(back.document.json[key], value) << key;
    }
  }
  for (size_t mesh = 0; mesh < 2; ++mesh)
    EXPECT_EQ(back.document.json["meshes"][mesh], source.document.json["meshes"][mesh]);
  EXPECT_EQ(back.document.json["accessors"][0]["name"], "first");
  EXPECT_EQ(back.document.views, source.document.views);
  const Json verdict = succeed({"ptm-verify", "a.glb", "a.ptmodel", "--strict"});
  EXPECT_EQ(verdict["files"][0]["exact"], false);
}

TEST_F(Documents, LosslessGivesBackEveryBitInItsOrder) {
  pack("a.glb", {"--lossless"});
  EXPECT_EQ(succeed({"ptm-verify", "a.glb", "a.ptmodel"})["files"][0]["exact"], true);
  const Model source = whole_model();
  const Model back = decoded();
  const gltf::Graph wanted(source.document.json);
  const gltf::Graph had(back.document.json);
  for (size_t mesh = 0; mesh < 3; ++mesh) {
    EXPECT_EQ(words_by_corner(had.meshes[mesh].primitives[0], back.document.accessors),
              words_by_corner(wanted.meshes[mesh].primitives[0], source.document.accessors));
  }
  // The first three are the ball's, which loses the vertices that no triangle uses.
  for (size_t i = 3; i < source.document.accessors.size(); ++i)
    EXPECT_EQ(back.document.accessors[i]->words, source.document.accessors[i]->words) << i;
  for (size_t i = 0; i < 2; ++i)
    EXPECT_EQ(decode_image(back.textures[i].file, "", log),
              decode_image(source.textures[i].file, "", log));
}

TEST_F(Documents, EveryPrefixIsAModelThatBendsAsTheSourceDoes) {
  const Json report = pack("a.glb", {"--mdu", "256", "--lossless"});
  const Bytes file = read_file(folder / "a.ptmodel");
  const Model source = whole_model();
  const gltf::Graph graph(source.document.json);
  const gltf::Pose kicked = gltf::pose_at(graph, source.document.accessors, graph.clips[0], 1);
  std::set<size_t> levels;
  for (const Json& unit : report["units"]) {
    if (levels.empty() && unit["end"] < report["description_bytes"].get<int>() + 768) continue;
    const model::Contents contents(ByteSpan(file).first(unit["end"]));
    write_model(folder, "part.glb",
                {contents.assembler().document(contents.surface()), source.textures});
    const Model part = load("part.glb");
    const gltf::Graph own(part.document.json);
    const Poser poser(own, part.document.accessors);
    const Mesh straight = poser.pose_node(0, gltf::rest_pose(own)).meshes.at(0);
    const Mesh bent = poser.pose_node(0, kicked).meshes.at(0);
    levels.insert(bent.triangles.size());
    for (size_t i = 0; i < bent.vertices.size(); ++i) {
      const glm::vec3 p = straight.vertices[i].position;
      const float upper = std::clamp((p.y - 0.6F) / 0.7F, 0.0F, 1.0F);
      EXPECT_LT(glm::distance(bent.vertices[i].position,
                              glm::mix(p, glm::vec3(1 - p.y, 1 + p.x, p.z), upper)),
                1e-3);
    }
  }
  EXPECT_GE(levels.size(), 4);
}

/// Calls `visit(its pointer)` for each value, however deep.
void for_each_place(const Json& json, const Json::json_pointer& place,
                    const std::function<void(const Json::json_pointer&)>& visit) {
  if (!json.is_structured()) return;
  for (const auto& [key, value] : json.items()) {
    visit(place / key);
    for_each_place(value, place / key, visit);
  }
}

TEST_F(Documents, VerifyNoticesAnyMemberDeletedOrAltered) {
  pack("a.glb");
  const model::Contents contents(read_file(folder / "a.ptmodel"));
  const gltf::Document packed = contents.assembler().document(contents.surface());
  const gltf::Document source = load("a.glb").document;
  const auto notices = [&](const gltf::Document& changed) {
    return !failure_of([&] { compare_documents(changed, packed, contents.description()); }).empty();
  };
  ASSERT_FALSE(notices(source));
  for_each_place(source.json, Json::json_pointer(), [&](const Json::json_pointer& place) {
    // How long an accessor is, its data says.
    if (place.back() == "count") return;
    gltf::Document changed = source;
    changed.json = source.json.patch({{{"op", "remove"}, {"path", place.to_string()}}});
    if (place.parent_pointer().to_string() == "/accessors")
      changed.accessors.erase(changed.accessors.begin() + std::stoi(place.back()));
    EXPECT_TRUE(notices(changed)) << "without " << place;
    changed = source;
    Json& value = changed.json[place];
    if (value.is_structured()) return;
    value = value.is_string()    ? Json(value.get<std::string>() + "x")
            : value.is_boolean() ? Json(!value.get<bool>())
                                 : Json(value.get<double>() + 1000);
    EXPECT_TRUE(notices(changed)) << "with another " << place;
  });
  for (size_t i = 0; i < source.accessors.size(); ++i) {
    gltf::Accessor accessor = *source.accessors[i];
    uint32_t& word = accessor.words[(accessor.count() / 2 * accessor.type.width()) +
                                    (accessor.type.width() > 1 ? 1 : 0)];
    word = accessor.type.is_float()   ? accessor.type.word_of(accessor.type.number_of(word) - 0.2)
           : accessor.type.normalized ? word ^ 256
                                      : word ^ 1;
    gltf::Document changed = source;
    changed.accessors[i] = std::make_shared<gltf::Accessor>(accessor);
    EXPECT_TRUE(notices(changed)) << source.json["accessors"][i] << i;
  }
  gltf::Document changed = source;
  changed.views[0][3] ^= 1;
  EXPECT_TRUE(notices(changed));

  Model edited = whole_model();
  edited.document.json["nodes"][2]["extras"]["bends"] = false;
  write_model(folder, "b.glb", edited);
  expect_refusal({"ptm-verify", "b.glb", "a.ptmodel"}, {"a.ptmodel", "/nodes/2/extras/bends"});
  edited = whole_model();
  edited.textures[0].file = encode_png(make_image({32, 32, 3, 8}, Picture::noise));
  write_model(folder, "b.glb", edited);
  expect_refusal({"ptm-verify", "b.glb", "a.ptmodel"}, {"a.ptmodel (skin)", "differs"});
}

TEST_F(Documents, EachFlatteningToolListsWhatItLeavesOutAndStrictRefusesIt) {
  const std::vector<std::vector<std::string>> commands = {
      {"ptm-mesh", "a.glb", "-o", "a.pmesh"},
      {"ptm-cells", "a.glb", "-o", "a.cells"},
      {"ptm-ach", "a.glb", "a.cells", "-o", "b.cells"},
      {"ptm-build", "a.glb", "-o", "scene"},
      {"ptm-view", "a.glb", "--headless", "--size", "32x32"},
      {"ptm-verify", "a.glb", "a.pmesh"},
      {"ptm-verify", "a.glb", "scene", "--views", "1"}};
  for (const std::vector<std::string>& command : commands) {
    std::vector<std::string> strict = command;
    strict.insert(strict.end(), {"--strict", "-q"});
    expect_refusal(strict, {"--strict forbids", "animations"});
    EXPECT_THAT(losses_in(succeed(command)), IsSupersetOf({"animations", "skins", "morph targets"}))
        << command[0];
  }
  const Json refused = run({"ptm-mesh", "a.glb", "-o", "b.pmesh", "--strict", "--json"}).json();
  EXPECT_THAT(losses_in(refused["files"][0]), Contains("animations"));
}

TEST_F(Documents, ASceneKeepsExtensionsLightsAndCopyright) {
  succeed({"ptm-build", "a.glb", "-o", "scene"});
  succeed({"ptm-decode", "scene", "-o", "back.glb"});
  const Json wanted = whole_model().document.json;
  const Model back = load("back.glb");
  const Json& json = back.document.json;
  EXPECT_EQ(json["asset"]["copyright"], wanted["asset"]["copyright"]);
  EXPECT_EQ(json["extensions"]["KHR_lights_punctual"], wanted["extensions"]["KHR_lights_punctual"]);
  const Light light = import_scene(folder / "back.glb", {}, log).lights.at(0);
  EXPECT_LT(
      glm::distance(light.position, {0, 4, 0}) + glm::distance(light.direction, {0, 0.96, -0.28}),
      1e-6);
  const Json& coat = json["materials"][1]["extensions"]["KHR_materials_clearcoat"];
  EXPECT_EQ(coat["clearcoatFactor"], 1);
  const size_t image = json["textures"][coat["clearcoatTexture"]["index"].get<size_t>()]["source"];
  EXPECT_EQ(decode_image(back.textures[*back.document.image_textures[image]].file, "", log),
            decode_image(whole_model().textures[1].file, "", log));
  for (const char* place : {"/asset/copyright", "/extensions/KHR_lights_punctual/lights/0/name",
                            "/materials/1/extensions/KHR_materials_clearcoat/more"}) {
    Model edited = whole_model();
    edited.document.json[Json::json_pointer(place)] = "other";
    write_model(folder, "b.glb", edited);
    expect_refusal({"ptm-verify", "b.glb", "scene", "-q"}, {"differs from its source"});
  }
}

TEST_F(Documents, TheViewerShowsAClipAndAVariantAsASourceThatHasThemBuiltIn) {
  pack("a.glb", {"--lossless"});
  Model posed = whole_model();
  Json& root = posed.document.json;
  root["nodes"][2]["rotation"] = {0, 0, std::sin(std::numbers::pi / 8),
                                  std::cos(std::numbers::pi / 8)};
  root["meshes"][1]["primitives"][0]["material"] = 2;
  write_model(folder, "posed.glb", posed);
  const Image wanted = frame({"posed.glb"}, 0);
  for (const char* target : {"a.ptmodel", "a.glb"}) {
    EXPECT_GT(psnr(frame({target, "--animation", "kick", "--variant", "red"}, 0.5), wanted), 45);
    EXPECT_LT(psnr(frame({target, "--variant", "red"}, 0.5), wanted), 35);
    EXPECT_LT(psnr(frame({target, "--animation", "0"}, 0.5), wanted), 35);
    expect_refusal({"ptm-view", target, "--headless", "--animation", "run"},
                   {target, "'run'", "'kick' and 'swell'"});
  }
}

TEST_F(Documents, ABrokenDocumentIsRefusedWithItsPlace) {
  const auto refused = [&](const std::function<void(gltf::Document&)>& spoil,
                           const std::string& place) {
    Model model = whole_model();
    spoil(model.document);
    write_model(folder, "b.glb", model);
    for (const char* tool : {"ptm-pack", "ptm-build"})
      expect_refusal({tool, "b.glb", "-o", "out", "-q"}, {"b.glb", place});
  };
  const auto set = [](gltf::Document& document, const char* reference, size_t at, double number) {
    auto& slot = document.accessors[document.json[Json::json_pointer(reference)]];
    gltf::Accessor accessor = *slot;
    accessor.words[at] = accessor.type.word_of(number);
    slot = std::make_shared<gltf::Accessor>(accessor);
  };
  refused([&](auto& d) { set(d, "/meshes/1/primitives/0/indices", 4, 5000); },
          "/meshes/1/primitives/0/indices");
  refused([&](auto& d) { set(d, "/meshes/0/primitives/0/attributes/JOINTS_0", 1, 2); },
          "joint 2 is out of range");
  refused([&](auto& d) { set(d, "/animations/0/samplers/0/input", 0, 2); },
          "/animations/0/samplers/0/input");
  for (const auto& [text, place] : std::map<std::string, std::string>{
           {R"("nodes": [{"children": [1]}, {"children": [0]}])", "/nodes/"},
           {R"("nodes": [{}], "skins": [{"joints": [0, 3]}])", "/skins/0/joints/1"},
           {R"("nodes": [{"mesh": 0}])", "/nodes/0/mesh"}}) {
    folder.write("c.gltf", R"({"asset": {"version": "2.0"}, )" + text + "}");
    expect_refusal({"ptm-pack", "c.gltf", "-o", "out"}, {"c.gltf", place});
  }
}

TEST_F(Documents, AMorphTargetOfNullCountsAsAnEmptyOne) {
  Model model = whole_model();
  model.document.json["meshes"][0]["primitives"][0]["targets"][1] = nullptr;
  write_model(folder, "b.glb", model);
  pack("b.glb");
  succeed({"ptm-verify", "b.glb", "a.ptmodel"});
}

TEST_F(Documents, AnObjKeepsItsObjectsAndGroups) {
  folder.write("a.obj",
               "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\no car\ng door\nf 1 2 3\ng roof\nf 1 2 4\no "
               "tree\nf 1 3 4\n");
  EXPECT_EQ(pack("a.obj")["left_out"], Json::array());
  EXPECT_EQ(decoded().document.json["nodes"], Json::parse(R"([{"name": "car", "children": [1, 2]},
      {"name": "door", "mesh": 0}, {"name": "roof", "mesh": 1}, {"name": "tree", "mesh": 2}])"));
}

TEST_F(Documents, AnFbxOrColladaKeepsItsSkinAndClip) {
  const fs::path models = "/usr/share/assimp/models";
  if (!fs::exists(models)) GTEST_SKIP() << "assimp-testmodels is not installed";
  pack(models / "Collada/box_nested_animation.dae");
  const gltf::Graph box(decoded().document.json);
  EXPECT_EQ(box.skins.size(), 1);
  EXPECT_EQ(box.clips.size(), 1);

  pack(models / "FBX/huesitos.fbx");
  const gltf::Document back = decoded().document;
  const gltf::Graph graph(back.json);
  EXPECT_EQ(graph.clips.at(0).name, "Armature|Action");
  const Box bounds =
      bounds_of(flatten(Poser(graph, back.accessors)
                            .place(gltf::pose_at(graph, back.accessors, graph.clips[0], 0.3), {})));
  // Where three.js's own FBX reader has it then, in metres.
  EXPECT_LT(glm::distance(bounds.min, {-3.042, 0.003, -4.287}), 0.003);
  EXPECT_LT(glm::distance(bounds.max, {3.772, 4.757, -2.073}), 0.003);
}

TEST_F(Documents, ASceneHasTheRestPoseOfASkinAndItsMorphs) {
  Model model = whole_model();
  Json& root = model.document.json;
  root["scenes"][0]["nodes"] = {0, 1};
  root["nodes"][0].update({{"translation", {50, 0, 0}}, {"weights", {0, 1}}});
  root["nodes"][2]["rotation"] = {0, 0, std::sqrt(0.5), std::sqrt(0.5)};
  write_model(folder, "b.glb", model);
  const Box bounds = bounds_of(flatten(import_scene(folder / "b.glb", {}, log)));
  // The top ring leans by 0.5 and then turns about the knee. The skinned node's place has no say.
  EXPECT_NEAR(bounds.min.x, -1, 1e-5);
  EXPECT_NEAR(bounds.max.y, 1.75, 1e-5);

  // A mesh that release 1.0.0 made of it ignored both.
  const ImportOptions old{.flattening = {.as_release_1 = true}};
  const Scene scene = import_scene(folder / "b.glb", old, log);
  EXPECT_NEAR(scene.origin.x + bounds_of(flatten(scene)).min.x, 49.75, 1e-5);
  folder.write("old.pmesh",
               mesh_file(scene, encode_mesh(scene, {}, {.uv_bits = 12}, "b", log).stream));
  EXPECT_THAT(losses_in(succeed({"ptm-verify", "b.glb", "old.pmesh"})), Contains("skins"));
}

TEST_F(Documents, ASolidMaterialLeavesTheRestOfTheModel) {
  EXPECT_EQ(pack("a.glb", {"--solid", "skin=wood"})["texture_count"], 1);
  succeed({"ptm-verify", "a.glb", "a.ptmodel"});
  const Json json = decoded().document.json;
  EXPECT_EQ(json["animations"].size(), 2);
  EXPECT_EQ(json["images"], Json::parse(R"([{"name": "coat"}])"));
  EXPECT_EQ(
      json["materials"][1]["extensions"]["KHR_materials_clearcoat"]["clearcoatTexture"]["index"],
      0);
  EXPECT_THAT(json["extensionsUsed"], Not(Contains("PTM_solid")));
}

}  // namespace
}  // namespace ptm::test
