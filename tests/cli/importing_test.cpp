// What the import tests show for the library, shown for the tools.

#include <fmt/core.h>

#include "lib/asset/export.h"
#include "lib/image/read.h"
#include "lib/image/write.h"
#include "lib/import/import.h"
#include "tests/support/images.h"
#include "tests/support/shapes.h"
#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using Command = std::vector<std::string>;

/// As Notepad's "Unicode".
std::string as_utf16_with_crlf(std::string_view text) {
  std::string saved = "\xFF\xFE";
  for (const char letter : text) {
    if (letter == '\n') saved += {'\r', '\0'};
    saved += {letter, '\0'};
  }
  return saved;
}

class Importing : public ToolTest {
 protected:
  /// Every tool that imports, on `place`/a.obj, writing to `place`/out.
  static std::vector<Command> commands(const std::string& place) {
    const std::string model = place + "/a.obj";
    const std::string out = place + "/out/";
    return {{"ptm-mesh", model, "-o", out + "a.pmesh"},
            {"ptm-pack", model, "-o", out + "a.ptmodel"},
            {"ptm-lambda", model},
            {"ptm-cells", model, "-o", out + "a.cells"},
            {"ptm-ach", model, "clean/out/a.cells", "-o", out + "b.cells"},
            {"ptm-build", model, "-o", out + "scene"},
            {"ptm-verify", model, "clean/out/a.ptmodel"},
            {"ptm-view", model, "--headless", "--size", "48x48", "--path", place + "/path.json",
             "--frames", out + "frames"}};
  }

  std::map<std::string, Bytes> outputs(const std::string& place) {
    std::map<std::string, Bytes> files = contents_of(folder / place / "out");
    std::erase_if(files, [](const auto& file) { return file.first.starts_with(".ptm-cache"); });
    return files;
  }
};

TEST_F(Importing, EveryToolTakesAFolderAsSavedOnWindowsForTheCleanOne) {
  const Bytes wall = encode_png(make_image({16, 16, 3, 8}));
  const std::string path =
      R"({"frames": [{"t": 0, "eye": [0.5, 0.5, 2], "target": [0.5, 0.5, 0]}]})";
  folder.write("clean/my wall.png", wall);
  folder.write("clean/path.json", path);
  folder.write("clean/a.mtl", "newmtl m\nmap_Kd my wall.png\n");
  folder.write("clean/a.obj",
               "mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1.5 0 0\nv 1 1 1\nvt 0 0\nvt 2 0\nvt 1 1\n"
               "f 1/1 2/2 3/3\n");
  folder.write("library/my wall.png", wall);
  folder.write("saved/path.json", as_utf16_with_crlf(path + "\n"));
  folder.write("saved/a.mtl", "\xEF\xBB\xBFnewmtl m \r\n\tmap_Kd C:\\Users\\x\\My%20Wall.PNG\r\n");
  folder.write("saved/a.obj",
               as_utf16_with_crlf("mtllib A.MTL\nusemtl m\nv\t0 0 0 \nv 1,5 0 0\nv 1 -1 1\nvt 0 0\n"
                                  "vt 2 0\nvt 1 1\nf -3/-3 -2/-2 -1/-1"));
  for (const Command& command : commands("clean")) succeed(command);
  for (Command command : commands("saved")) {
    command.emplace_back("-q");
    expect_refusal(command, {"saved/a.obj", "cannot find", "My%20Wall.PNG"});
    command.insert(command.end(), {"--texture-path", "library", "--up", "z"});
    succeed(command);
  }
  expect_refusal({"ptm-serve", "--impostors", "saved/a.obj", "-q"}, {"cannot find"});
  EXPECT_TRUE(outputs("saved") == outputs("clean"));
}

TEST_F(Importing, AllFiveMapsAndTheirSettingsComeBackFromEachFrontDoor) {
  Mesh mesh = ball(4);
  mesh.attributes.uv_sets = 2;
  for (Vertex& vertex : mesh.vertices) vertex.uv[1] = (-3.0F * vertex.uv[0]) + 1.0F;
  Scene source = scene_of({mesh});
  Material& material = source.materials[0];
  material = {.name = "\"<m>\"", .alpha_mode = AlphaMode::mask, .double_sided = true};
  for (uint32_t role = 0; role < kTextureRoles; ++role) {
    source.textures.push_back({"map", encode_png(make_image({8, 8, 4, 8}, Picture::photo, role))});
    material.textures.at(role) = {role,
                                  static_cast<uint8_t>(role % 2),
                                  {Wrap::mirror, Wrap::clamp},
                                  false,
                                  {{0.5F, 0}, {2, -1}, 1}};
  }
  export_scene(source, ModelFileType::glb, folder / "a.glb");
  Log log;
  for (const std::string tool : {"ptm-pack", "ptm-build"}) {
    succeed({tool, "a.glb", "--textures", "ptm", "-o", tool});
    succeed({"ptm-decode", tool, "-o", "back.glb"});
    const Scene back = import_scene(folder / "back.glb", {}, log);
    EXPECT_TRUE(back.materials == source.materials) << tool;
    for (size_t i = 0; i < kTextureRoles; ++i) {
      EXPECT_TRUE(decode_image(back.textures.at(i).file, "", log) ==
                  decode_image(source.textures[i].file, "", log));
    }
    for (const Vertex& vertex : back.meshes.at(0).vertices)
      EXPECT_LT(glm::distance(vertex.uv[1], (-3.0F * vertex.uv[0]) + 1.0F), 0.01) << tool;
  }
}

TEST_F(Importing, BranchingDoubledAndLooseTrianglesWorkWithNothingButPositions) {
  folder.write("a.obj",
               "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 0 -1 0\nv 5 5 5\nv 6 5 5\nv 5 6 5\n"
               "f 1 2 3\nf 1 2 4\nf 1 2 5\nf 1 2 3\nf 6 7 8\nf 1 1 2\n");
  for (const std::string tool : {"ptm-mesh", "ptm-pack", "ptm-build"}) {
    const Json report = succeed({tool, "a.obj", "-o", tool});
    EXPECT_EQ(report["triangles"], 5);
    EXPECT_EQ(report["dropped_triangles"], 1);
    succeed({"ptm-verify", "a.obj", tool});
  }
}

TEST_F(Importing, AFolderRunCountsTheModelsThatItCannotRead) {
  folder.write("in/a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  folder.write("in/a.usdz", "another edition");
  folder.write("in/papers.zip", zip_of({{"a.pdf", "."}}));
  const Outcome passed_over = run({"ptm-pack", "in", "-o", "out"});
  EXPECT_EQ(passed_over.exit_code, 0);
  EXPECT_THAT(passed_over.err, ::testing::HasSubstr("in/a.usdz"));
  folder.write("in/b.usdz", "the only edition");
  folder.write("in/c.zip", zip_of({{"c.gltf", "{}"}}));
  EXPECT_EQ(run({"ptm-pack", "in", "-o", "out", "--json"}).json()["failed"], 2);
}

TEST_F(Importing, TheFirstViewFramesAWholeModelOfAnyShape) {
  // Open boxes with inner walls, in which an eye 1.7 high would have room.
  for (const glm::ivec3 size : {glm::ivec3(8, 10, 8), {6, 180, 6}, {900, 4, 700}}) {
    std::string obj;
    for (int i = 0; i < 8; ++i)
      obj +=
          fmt::format("v {} {} {}\n", size.x * (i & 1), size.y * (i >> 2), size.z * ((i >> 1) & 1));
    folder.write("a.obj", obj +
                              "f 1 3 4 2\nf 1 2 6 5\nf 2 4 8 6\nf 4 3 7 8\nf 3 1 5 7\n"
                              "f 2 4 3 1\nf 5 6 2 1\nf 6 8 4 2\nf 8 7 3 4\nf 7 5 1 3\n");
    succeed({"ptm-view", "a.obj", "--headless", "--size", "160x120", "--frames", "frames"});
    Log log;
    const Image frame = read_image(folder / "frames/00000.png", log);
    size_t drawn = 0;
    for (size_t y = 0; y < 120; ++y) {
      for (size_t x = 0; x < 160; ++x) {
        const bool is_drawn =
            !std::equal(frame.pixel(x, y), frame.pixel(x, y) + 3, frame.pixel(0, 0));
        drawn += is_drawn ? 1 : 0;
        ASSERT_FALSE(is_drawn && (x % 159 == 0 || y % 119 == 0)) << size.y;
      }
    }
    EXPECT_GT(drawn, 300) << size.y;
  }
}

TEST_F(Importing, EachOfAssimpsTestModelsConvertsOrIsRefusedWithACause) {
  const fs::path models = "/usr/share/assimp/models";
  if (!fs::exists(models)) GTEST_SKIP() << "assimp-testmodels is not installed";
  const Outcome outcome = run({"ptm-mesh", models, "-o", "out", "--allow-missing", "--json"});
  EXPECT_EQ(outcome.exit_code, 1);
  const Json report = outcome.json();
  EXPECT_GE(report["converted"], 270);
  for (const Json& file : report["files"]) {
    if (file["status"] == "converted") continue;
    EXPECT_THAT(file["error"].get<std::string>(), ::testing::ContainsRegex(": [^ ]+ [^ ]+ [^ ]+"));
  }
}

}  // namespace
}  // namespace ptm::test
