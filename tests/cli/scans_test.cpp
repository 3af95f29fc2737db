#include <csignal>
#include <thread>

#include "lib/asset/export.h"
#include "lib/image/read.h"
#include "lib/image/write.h"
#include "tests/support/terrain.h"
#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using ::testing::HasSubstr;

/// Just large enough to be cut up.
constexpr uint32_t kAtlasSide = 3072;
constexpr uint64_t kAtlasOnTheGpu = uint64_t{kAtlasSide} * kAtlasSide * 16 / 3;

class Scans : public ToolTest {
 protected:
  struct Stop {
    double time;
    glm::dvec3 eye;
    glm::dvec3 target;
  };

  /// Close above the ground, looking down.
  static Stop above(double time, double x, double z) {
    const double ground = terrain_height(x, z);
    return {time, {x, ground + 2, z}, {x + 0.3, ground, z}};
  }

  void write_path(const std::vector<Stop>& stops) {
    Json path = {{"fov", 60}};
    for (const auto& [time, eye, target] : stops)
      path["frames"].push_back(
          {{"t", time}, {"eye", json_of_vector(eye)}, {"target", json_of_vector(target)}});
    folder.write("path.json", path.dump());
  }

  Json build(const std::string& source, std::vector<std::string> more = {}) {
    more.insert(more.begin(), {"ptm-build", source, "-o", "out", "--samples", "1"});
    if (std::ranges::count(more, "--max-cells") == 0)
      more.insert(more.end(), {"--max-cells", "16"});
    return succeed(more)["files"][0];
  }

  Json view(const std::string& target, std::vector<std::string> more) {
    more.insert(more.begin(),
                {"ptm-view", target, "--headless", "--path", "path.json", "--size", "320x180"});
    return succeed(more)["frames"];
  }

  Log log;
};

TEST_F(Scans, SheetsKeepEveryTexelThatIsUsedAndVerifyNoticesAnyChangeOfOne) {
  Scene scene = terrain_of({.atlas = kAtlasSide});
  folder.write("scan.glb", encode_glb(scene));
  const Json built = build("scan.glb");
  EXPECT_GE(built["sheet_count"], 3);
  EXPECT_EQ(built["texture_count"], 1);
  const std::vector<std::string> verify = {"ptm-verify", "scan.glb", "out", "--views", "1"};
  const Json texture = succeed(verify)["files"][0]["textures"][0];
  EXPECT_EQ(texture["lossless"], true);
  // A chart has 360 of every 384 texels, and two more on each side.
  EXPECT_NEAR(texture["texel_share"], std::pow(364.0 / 384, 2), 0.005);

  write_path({above(0, 5, 5), above(1, 16, 16), {2, {16, 30, 50}, {16, 0, 16}}});
  view("scan.glb", {"--frames", "source"});
  succeed({"ptm-decode", "out", "-o", "back.glb"});
  for (const char* target : {"back.glb", "out"}) {
    for (const Json& frame : view(target, {"--settle", "--compare", "source"}))
      EXPECT_GT(frame["psnr"], 40) << target;
  }

  Image atlas = scene.textures[0].decode(log);
  const auto change = [&](size_t x, size_t y) {
    *atlas.pixel(x, y) ^= 1;
    scene.textures[0].file = encode_png(atlas, PngEffort::fast);
    folder.write("scan.glb", encode_glb(scene));
  };
  change(384, 500);
  succeed(verify);
  change(500, 500);
  expect_refusal(verify, {"atlas", "differs from its source", "pixel"});
}

TEST_F(Scans, AllMapsOfAMaterialMoveTogetherUnlessTheTexelsAreToStay) {
  Scene scene = terrain_of({.atlas = kAtlasSide, .is_lossy = true});
  scene.textures.push_back(terrain_of({.place = {1, 0}, .atlas = kAtlasSide / 4}).textures[0]);
  scene.materials[0].unlit = false;
  scene.materials[0].texture(TextureRole::occlusion) = TextureUse{1};
  folder.write("scan.glb", encode_glb(scene));
  EXPECT_GE(build("scan.glb")["sheet_count"], 3);
  const Json textures =
      succeed({"ptm-verify", "scan.glb", "out", "--views", "1"})["files"][0]["textures"];
  EXPECT_GT(textures[0]["psnr"], 40);
  EXPECT_EQ(textures[1]["lossless"], true);

  scene.meshes[0].vertices[0].uv[0].x += 1.0F / kAtlasSide;
  folder.write("moved.glb", encode_glb(scene));
  expect_refusal({"ptm-verify", "moved.glb", "out"}, {"at the triangle"});
  EXPECT_EQ(build("scan.glb", {"--all-texels", "--psnr", "25"})["sheet_count"], 0);
  EXPECT_EQ(build("scan.glb", {"--textures", "ptm"})["sheet_count"], 0);
}

TEST_F(Scans, ATextureThatRepeatsStaysWhole) {
  Scene scene = terrain_of({.atlas = kAtlasSide});
  for (Vertex& vertex : scene.meshes[0].vertices) vertex.uv[0] *= 3;
  folder.write("tiled.glb", encode_glb(scene));
  EXPECT_EQ(build("tiled.glb")["sheet_count"], 0);
}

TEST_F(Scans, OnlyWhatIsInViewIsResidentAndWhatWasStaysAsBytes) {
  folder.write("scan.glb", encode_glb(terrain_of({.atlas = kAtlasSide, .is_lossy = true})));
  build("scan.glb");
  write_path({above(0, 3, 3), above(1, 29, 29), above(2, 3, 3), above(3, 29, 29), above(4, 3, 3)});
  view("scan.glb", {"--frames", "source"});
  EXPECT_LT(view("out", {"--settle"})[0]["texture_bytes"], kAtlasOnTheGpu * 3 / 4);
  const Json frames =
      view("out", {"--settle", "--compare", "source", "--memory", "24M", "--cache", "24M"});
  for (const Json& frame : frames) {
    EXPECT_GT(frame["psnr"], 38);
    EXPECT_LE(frame["texture_bytes"], 24 << 20);
    EXPECT_LE(frame["cache_bytes"], 24 << 20);
  }
  EXPECT_GT(frames[1]["bytes"], frames[0]["bytes"]);
  EXPECT_EQ(frames[4]["bytes"], frames[2]["bytes"]);
}

TEST_F(Scans, StandInsLeaveNoHolesAndAFarViewNeedsNoPieces) {
  folder.write("scan.glb", encode_glb(terrain_of({.quads = 24})));
  build("scan.glb", {"--max-cells", "64"});
  const Json info = succeed({"ptm-info", "out"});
  ASSERT_GT(info["stand_ins"], 2);
  std::vector<Stop> stops(8, {0, {2, terrain_height(2, 2) + 6, 2}, {16, -4, 16}});
  for (size_t i = 0; i < stops.size(); ++i) stops[i].time = 1.5 * static_cast<double>(i + 1);
  write_path(stops);
  view("scan.glb", {"--frames", "source"});
  const Json early = view("out", {"--bandwidth", "56kbit", "--compare", "source"});
  for (const Json& frame : early) {
    EXPECT_LT(frame["holes"], 0.01) << frame;
    EXPECT_GT(frame["psnr"], 24) << frame;
  }
  EXPECT_LT(early[0]["bytes"], info["base_bytes"].get<double>() / 2);
  EXPECT_GT(view("out", {"--settle", "--compare", "source"})[0]["psnr"], 45);

  write_path({{0, {16, 100, 200}, {16, 0, 16}}});
  const Json whole = view("scan.glb", {"--frames", "source"})[0];
  const Json far = view("out", {"--settle", "--compare", "source"})[0];
  EXPECT_GT(far["psnr"], 40);
  EXPECT_LT(far["triangles"], whole["triangles"].get<double>() / 10);
  EXPECT_LT(far["bytes"], info["geometry_bytes"].get<double>() / 10);

  for (auto [name, bytes] : contents_of(folder / "out")) {
    bytes.back() ^= 1;
    folder.write(fs::path("out") / name, bytes);
    expect_refusal({"ptm-verify", "out"}, {name});
    bytes.back() ^= 1;
    folder.write(fs::path("out") / name, bytes);
  }
}

TEST_F(Scans, TilesAreJoinedIntoOneScene) {
  const auto write_tile = [&](const std::string& name, int x) {
    Scene tile = terrain_of({.place = {x, 0}, .quads = 2});
    tile.copyright = "Tile " + std::to_string(x % 2);
    folder.write(name, encode_glb(tile));
  };
  write_tile("tiles/a.glb", 0);
  write_tile("tiles/deep/b.glb", 1);
  write_tile("c.glb", 2);
  constexpr int kEach = 512;
  EXPECT_EQ(build("tiles", {"--join"})["triangles"], 2 * kEach);
  EXPECT_EQ(build("tiles", {"--join"})["status"], "skipped");
  write_tile("tiles/d.glb", 3);
  EXPECT_EQ(build("tiles", {"--join"})["triangles"], 3 * kEach);
  const Json all = build("tiles", {"c.glb", "tiles/a.glb", "--join", "--exclude", "d.glb"});
  EXPECT_EQ(all["triangles"], 3 * kEach);
  EXPECT_EQ(all["texture_count"], 3);
  EXPECT_THAT(read_text(folder / "out/scene.json"), HasSubstr("\"Tile 0; Tile 1\""));
  succeed({"ptm-verify", "--join", "tiles", "c.glb", "out", "--exclude", "d.glb", "--views", "2"});
  expect_refusal({"ptm-verify", "--join", "tiles", "c.glb", "out"}, {"differs from its source"});

  write_path({above(0, 80, 16)});
  view("c.glb", {"--frames", "source"});
  EXPECT_GT(view("out", {"--settle", "--compare", "source"})[0]["psnr"], 45);
  folder.write("tiles/deep/b.glb", "glTF");
  expect_refusal({"ptm-build", "tiles", "--join", "-o", "out"}, {"deep/b.glb"});
}

TEST_F(Scans, AnInterruptedBuildKeepsItsFinishedTextures) {
  for (int x = 0; x < 2; ++x)
    folder.write("tiles/" + std::to_string(x) + ".glb",
                 encode_glb(terrain_of({.place = {x, 0}, .quads = 16})));
  const auto spooled = [&] {
    size_t count = 0;
    std::error_code not_yet;
    for (fs::recursive_directory_iterator entry(folder / ".ptm-cache", not_yet), end;
         !not_yet && entry != end; entry.increment(not_yet))
      count += entry->path().extension() == ".ptm" ? 1U : 0U;
    return count;
  };
  Process first(folder.path(), {"ptm-build", "tiles", "--join", "-o", "out"});
  while (spooled() < 2) std::this_thread::yield();
  EXPECT_EQ(first.stop().exit_code, 128 + SIGTERM);
  EXPECT_FALSE(fs::exists(folder / "out"));
  EXPECT_EQ(build("tiles", {"--join"})["reused"]["textures"], 2);
  EXPECT_EQ(spooled(), 0);
  const auto resumed = contents_of(folder / "out");
  EXPECT_EQ(build("tiles", {"--join", "--force"})["reused"]["textures"], 0);
  EXPECT_TRUE(contents_of(folder / "out") == resumed);
}

}  // namespace
}  // namespace ptm::test
