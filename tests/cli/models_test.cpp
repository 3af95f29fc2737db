#include "formats/model/decode.h"
#include "lib/asset/export.h"
#include "lib/image/read.h"
#include "lib/image/write.h"
#include "lib/import/import.h"
#include "tests/support/images.h"
#include "tests/support/shapes.h"
#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using ::testing::HasSubstr;
using Words = std::vector<std::string>;

class Models : public ToolTest {
 protected:
  Models() { write_model(folder, "ball.glb", {ball(32, 0.1)}, {make_image({256, 256, 3, 8})}); }

  /// To "out.ptmodel", in units of 2k.
  Json pack(const Words& more = {}, const std::string& source = "ball.glb") {
    Words words = {"ptm-pack", source, "-o", "out.ptmodel", "--mdu", "2k", "--views", "3"};
    words.insert(words.end(), more.begin(), more.end());
    return succeed(words);
  }

  void cut(size_t size) {
    folder.write("cut.ptmodel", ByteSpan(read_file(folder / "out.ptmodel")).first(size));
  }

  /// The stats of a frame for each second.
  Json view(const std::string& target, const Words& more, int seconds = 1) {
    Json path = {{"fov", 45}};
    for (int t = 1; t <= seconds; ++t)
      path["frames"].push_back({{"t", t}, {"eye", {3, 1, -2}}, {"target", {0, 0, 0}}});
    folder.write("path.json", path.dump());
    Words words = {"ptm-view", target, "--headless", "--path", "path.json", "--size", "256x256"};
    words.insert(words.end(), more.begin(), more.end());
    return succeed(words)["frames"];
  }

  static double mean_of(const Json& list, const char* key) {
    double sum = 0;
    for (const Json& item : list) sum += item[key].get<double>();
    return sum / static_cast<double>(list.size());
  }

  Log log;
};

TEST_F(Models, MxqLooksAndMeasuresBetterThanEachHeuristic) {
  // One unit a second, and a little time to spare.
  const Words link = {"--bandwidth", "16.4kbit", "--compare", "reference"};
  view("ball.glb", {"--frames", "reference"}, 5);
  const Json best = pack()["units"];
  const double psnr = mean_of(view("out.ptmodel", link, 5), "psnr");
  for (const char* schedule : {"mesh-first", "texture-first", "interleaved", "half"}) {
    const Json units = pack({"--schedule", schedule})["units"];
    for (size_t i = 0; i < 5; ++i)
      EXPECT_GE(best[i]["quality"].get<double>() + 1e-3, units[i]["quality"]) << schedule;
    EXPECT_GE(psnr, mean_of(view("out.ptmodel", link, 5), "psnr")) << schedule;
    EXPECT_TRUE(succeed({"ptm-verify", "ball.glb", "out.ptmodel"})["ok"]);
  }
}

TEST_F(Models, OnlyUsedTexelsAreCodedUnlessAllAreAskedFor) {
  Mesh mesh = ball(16);
  for (Vertex& vertex : mesh.vertices) vertex.uv[0] = 0.25F + (vertex.uv[0] / 2.0F);
  write_model(folder, "part.glb", {mesh}, {make_image({256, 256, 4, 8})});
  const auto packed = [&](const Words& more) {
    pack(more, "part.glb");
    return std::pair(fs::file_size(folder / "out.ptmodel"),
                     succeed({"ptm-verify", "part.glb", "out.ptmodel"})["files"][0]["textures"][0]);
  };
  const auto [all_size, all] = packed({"--all-texels"});
  EXPECT_EQ(all["psnr_over"], Json({{"channels", "all"}, {"texel_share", 1}}));
  EXPECT_TRUE(packed({"--textures", "ptm"}).second["lossless"]);
  const auto [size, own] = packed({});
  EXPECT_LT(size, all_size / 2);
  EXPECT_GE(own["psnr"], 44);
  EXPECT_EQ(own["psnr_over"]["channels"], "rgb");
  EXPECT_NEAR(own["psnr_over"]["texel_share"].get<double>(), 0.26, 0.01);
  EXPECT_THAT(run({"ptm-verify", "part.glb", "out.ptmodel"}).out,
              HasSubstr("dB over channels rgb of the 26."));
  view("part.glb", {"--frames", "reference"});
  EXPECT_GT(view("out.ptmodel", {"--settle", "--compare", "reference"})[0]["psnr"], 48);

  write_model(folder, "other.glb", {mesh}, {make_image({256, 256, 4, 8}, Picture::photo, 2)});
  EXPECT_THAT(run({"ptm-verify", "other.glb", "out.ptmodel"}).err,
              HasSubstr("differs from its source"));
}

TEST_F(Models, AnEnvironmentLightsItAndABadOneIsRefused) {
  folder.write("red.hdr",
               std::string("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x80\x01\x01\x81"));
  view("ball.glb", {"--environment", "red.hdr", "--frames", "red"});
  const Image frame = read_image(fs::directory_iterator(folder / "red")->path(), log);
  EXPECT_GT(frame.pixel(128, 128)[0], 4 * frame.pixel(128, 128)[1]);
  expect_refusal({"ptm-view", "ball.glb", "--headless", "--environment", "ball.glb"},
                 {"ball.glb", "not a Radiance"});
}

TEST_F(Models, AsASceneItStreamsItsOtherMapsUnderEachPolicyUnlessUnlit) {
  Scene scene = scene_of({ball(12)});
  scene.textures = {{"normals", encode_png(make_image({128, 128, 3, 8}))}};
  scene.materials[0].texture(TextureRole::normal) = TextureUse();
  folder.write("bumpy.glb", encode_glb(scene));
  succeed({"ptm-build", "bumpy.glb", "-o", "bumpy", "--max-cells", "1", "--samples", "1"});
  view("bumpy.glb", {"--frames", "reference"});
  for (const char* policy : {"best", "paper", "distance"})
    EXPECT_GT(view("bumpy", {"--settle", "--policy", policy, "--compare", "reference"})[0]["psnr"],
              40)
        << policy;
  EXPECT_EQ(view("bumpy", {"--settle", "--unlit"})[0]["texture_bytes"], 0);
}

TEST_F(Models, TheMeshIsMorePreciseBesideLargeTextures) {
  const auto grid_with = [&](uint32_t side, const Words& more = {}) {
    write_model(folder, "any.glb", {ball(16)}, {make_image({side, side, 3, 8})});
    pack(more, "any.glb");
    return model::Contents(read_file(folder / "out.ptmodel")).description().layout.step;
  };
  const float coarse = grid_with(8);
  EXPECT_NEAR(coarse / grid_with(768), 8, 0.01);
  EXPECT_EQ(grid_with(256, {"--position-bits", "14"}), coarse);
}

TEST_F(Models, TheHeuristicsDoAsTheyAreNamed) {
  const auto mesh_share = [&](const char* schedule) {
    std::vector<long> tenths;
    for (const Json& unit : pack({"--schedule", schedule, "--measure", "paper", "--lambda", "0.5"})
                                .value("units", Json()))
      tenths.push_back(std::lround(unit["mesh_bytes"].get<double>() / 204.8));
    return std::vector(tenths.begin() + 1, tenths.begin() + 4);
  };
  EXPECT_THAT(mesh_share("mesh-first"), ::testing::Each(10));
  EXPECT_THAT(mesh_share("texture-first"), ::testing::Each(0));
  EXPECT_THAT(mesh_share("half"), ::testing::Each(5));
  EXPECT_THAT(mesh_share("interleaved"), ::testing::ElementsAre(0, 10, 0));
}

TEST_F(Models, EveryPrefixOfWholeUnitsOpensAsTheSameModelEverywhere) {
  const Json units = pack()["units"];
  EXPECT_EQ(units.back()["end"], fs::file_size(folder / "out.ptmodel"));
  EXPECT_EQ(units.back()["quality"], 1);
  size_t triangles = 0;
  for (size_t i = 0, begin = 0; i < units.size(); begin = units[i++]["end"]) {
    EXPECT_LE(units[i]["end"].get<size_t>() - begin, 2048);
    cut(units[i]["end"]);
    const Json decoded = succeed({"ptm-decode", "cut.ptmodel", "-o", "cut.glb"});
    EXPECT_GE(decoded["triangles"], std::max<size_t>(triangles, 100));
    triangles = decoded["triangles"];
    if (i != 1) continue;
    view("cut.glb", {"--frames", "decoded"});
    EXPECT_GT(view("cut.ptmodel", {"--compare", "decoded"})[0]["psnr"], 60);
    EXPECT_EQ(
        succeed({"ptm-decode", "out.ptmodel", "--bytes", "5000", "-o", "same.glb"})["unit_count"],
        2);
    EXPECT_EQ(read_file(folder / "same.glb"), read_file(folder / "cut.glb"));
    EXPECT_EQ(succeed({"ptm-info", "cut.ptmodel"})["complete"], false);
    expect_refusal({"ptm-verify", "cut.ptmodel"}, {"cut.ptmodel", "truncated"});
  }
  cut(5000);
  expect_refusal({"ptm-decode", "cut.ptmodel", "-o", "no.glb"}, {"truncated", "--bytes 4096"});
  cut(2000);
  expect_refusal({"ptm-decode", "cut.ptmodel", "--bytes", "2k", "-o", "no.glb"},
                 {"no triangle", "a unit has 2048"});
  expect_refusal({"ptm-view", "cut.ptmodel", "--headless"}, {"cut.ptmodel", "truncated"});
}

TEST_F(Models, RefineOverHttpToTheSourcesPicture) {
  pack({"--textures", "ptm"});
  EXPECT_THAT(run({"ptm-verify", "ball.glb", "out.ptmodel"}).out, HasSubstr("lossless"));
  view("ball.glb", {"--frames", "reference"}, 6);
  cut(12 << 10);
  Process server(folder.path(), {"ptm-serve", ".", "--port", "0"});
  const std::string url = server.first_line();
  const Json frames =
      view(url + "/out.ptmodel",
           {"--bandwidth", "100kbit", "--latency", "50ms", "--compare", "reference"}, 6);
  EXPECT_GT(frames[0]["triangles"], 0);
  EXPECT_GT(frames[5]["psnr"].get<double>(), frames[0]["psnr"].get<double>() + 3);
  for (const Json& frame : frames) EXPECT_LE(frame["bytes"], 12'500 * frame["t"].get<double>());
  EXPECT_GT(view(url + "/out.ptmodel", {"--reference", "--compare", "reference"})[0]["psnr"], 50);
  EXPECT_EQ(view(url + "/cut.ptmodel", {"--settle"})[0]["bytes"], 12 << 10);
}

TEST_F(Models, TheTextureThatShowsComesFirst) {
  std::vector<Mesh> meshes = {ball(8), ball(8)};
  for (Vertex& vertex : meshes[0].vertices) vertex.position *= 0.8F;
  meshes[1].material = 1;
  const std::vector images = {make_image({256, 256, 3, 8}, Picture::photo, 1),
                              make_image({256, 256, 3, 8}, Picture::photo, 2)};
  write_model(folder, "nested.glb", meshes, images);
  pack({}, "nested.glb");
  succeed({"ptm-decode", "out.ptmodel", "--bytes", "6k", "-o", "early.obj"});
  const auto psnr_of = [&](size_t i) {
    const Image image = read_image(folder / ("early_" + std::to_string(i) + ".png"), log);
    return image.shape == images[i].shape ? psnr(image, images[i]) : 0;
  };
  EXPECT_GT(psnr_of(1), std::max(psnr_of(0) + 5, 30.0));
}

TEST_F(Models, TheDefaultTextureIsNoLargerThanItsSource) {
  for (const Picture picture : {Picture::photo, Picture::few_colours, Picture::noise}) {
    const Scene source = import_scene(
        write_model(folder, "art.glb", {ball(4)}, {make_image({128, 128, 3, 8}, picture)}), {},
        log);
    pack({}, "art.glb");
    EXPECT_LE(succeed({"ptm-info", "out.ptmodel"})["textures"][0]["bytes"],
              source.textures[0].file.size());
    EXPECT_GE(succeed({"ptm-verify", "art.glb", "out.ptmodel"})["files"][0]["textures"][0].value(
                  "psnr", 99.0),
              32);
  }
}

TEST_F(Models, ATextureThatCannotBeBothSmallAndLikeItsSourceIsLikeIt) {
  write_model(folder, "art.glb", {ball(4)}, {make_image({128, 128, 3, 8}, Picture::repeating)});
  pack({}, "art.glb");
  EXPECT_EQ(
      succeed({"ptm-verify", "art.glb", "out.ptmodel"})["files"][0]["textures"][0]["lossless"],
      true);
}

TEST_F(Models, FoldersGoThereAndBackTheSameAtAnyJobs) {
  write_model(folder, "in/plain.glb", {torus(16)});
  write_model(folder, "in/deep/tangle.glb", tangle(5));
  fs::copy(folder / "ball.glb", folder / "in");
  for (const std::string tool : {"ptm-mesh", "ptm-pack"}) {
    EXPECT_EQ(succeed({tool, "in", "-o", tool})["converted"], 3);
    succeed({tool, "in", "-o", tool + "-j1", "-j", "1"});
    EXPECT_TRUE(contents_of(folder / tool) == contents_of(folder / (tool + "-j1")));
    EXPECT_EQ(succeed({"ptm-verify", "in", tool})["files"].size(), 3);
    succeed({"ptm-decode", tool, "-o", "back"});
    EXPECT_EQ(triangle_count(import_scene(folder / "back/plain.glb", {}, log).meshes), 1024);
  }
  EXPECT_TRUE(fs::exists(folder / "ptm-mesh/deep/tangle.glb.pmesh"));
}

TEST_F(Models, AMeshDecodesToAtMostSoManyTriangles) {
  const Json mesh = succeed({"ptm-mesh", "ball.glb", "-o", "ball.pmesh"});
  EXPECT_EQ(mesh["bytes"], fs::file_size(folder / "ball.pmesh"));
  EXPECT_EQ(succeed({"ptm-decode", "ball.pmesh", "--triangles", "501", "-o", "a.ply"})["triangles"],
            500);
  EXPECT_EQ(
      succeed({"ptm-decode", "ball.pmesh", "--triangles", "999999", "-o", "a.ply"})["triangles"],
      mesh["triangles"]);
  expect_refusal({"ptm-decode", "ball.pmesh", "--triangles", "3", "-o", "b.ply"},
                 {"base mesh has " + mesh["base_triangles"].dump()});
  expect_refusal({"ptm-decode", "ball.pmesh", "-o", "b.png"}, {".glb, .obj or .ply"});
}

TEST_F(Models, AGlbHasTheUvsThatItsMaterialNeeds) {
  folder.write("a.png", encode_png(plain_image({9, 99, 199})));
  folder.write("a.mtl", "newmtl m\nmap_Kd a.png\n");
  folder.write("a.obj", "mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  pack({}, "a.obj");
  succeed({"ptm-decode", "out.ptmodel", "-o", "a.glb"});
  EXPECT_THAT(read_text(folder / "a.glb"), HasSubstr("TEXCOORD_0"));
}

TEST_F(Models, WhatARoundingOrAFormatLosesIsSaid) {
  EXPECT_THAT(run({"ptm-mesh", "ball.glb", "--position-bits", "3", "-o", "a.pmesh"}).err,
              HasSubstr("have no area on a grid of 0.3"));
  Scene scene = import_scene(folder / "ball.glb", {}, log);
  scene.materials[0].texture(TextureRole::base_color)->transform.rotation = 1;
  folder.write("turned.glb", encode_glb(scene));
  pack({}, "turned.glb");
  EXPECT_THAT(run({"ptm-decode", "out.ptmodel", "-o", "a.obj"}).err,
              HasSubstr("a.obj: OBJ cannot hold turned textures"));
}

TEST_F(Models, VerifyNoticesAnyChangeToTheSource) {
  succeed({"ptm-mesh", "ball.glb", "-o", "ball.pmesh"});
  const std::vector<std::function<void(Mesh&)>> changes = {
      [](Mesh& m) { m.vertices[500].position.x += 0.001F; },
      [](Mesh& m) { m.vertices[500].uv[0].x += 0.001F; },
      [](Mesh& m) { std::swap(m.triangles[9][0], m.triangles[9][1]); },
      [](Mesh& m) { m.triangles[9] = m.triangles[8]; }};
  for (const auto& change : changes) {
    Mesh mesh = ball(32, 0.1);
    change(mesh);
    write_model(folder, "changed.glb", {mesh});
    expect_refusal({"ptm-verify", "changed.glb", "ball.pmesh"},
                   {"ball.pmesh", "differs from its source at"});
  }
}

TEST_F(Models, TinyUnitsHoldEvenALongDescription) {
  const Json units = succeed(
      {"ptm-pack", "ball.glb", "-o", "out.ptmodel", "--mdu", "128", "--views", "1"})["units"];
  EXPECT_EQ(units[0]["mesh_bytes"], 0);
  EXPECT_EQ(units[9]["end"], 1280);
  EXPECT_TRUE(succeed({"ptm-verify", "ball.glb", "out.ptmodel"})["ok"]);
  EXPECT_EQ(run({"ptm-pack", "ball.glb", "-o", "no", "--mdu", "100"}).exit_code, 2);
}

TEST_F(Models, ThePlotHasEverySchedulesLineAndTheNameAsText) {
  fs::copy(folder / "ball.glb", folder / "<b>&.glb");
  pack({"--plot", "plot.svg"}, "<b>&.glb");
  const std::string plot = read_text(folder / "plot.svg");
  for (const char* text : {">mxq<", ">mesh-first<", ">texture-first<", ">interleaved<", ">half<",
                           ">&#60;b&#62;&#38;.glb: "})
    EXPECT_THAT(plot, HasSubstr(text));
  expect_refusal({"ptm-pack", "ball.glb", "-o", "out", "--plot", "ball.glb"}, {"ball.glb"});
}

TEST_F(Models, RealMeshesKeepTheirSizeAndASmallBase) {
  SKIP_WITHOUT_TEST_DATA();
  struct Expected {
    const char* file;
    size_t most_bytes;
  };
  for (const auto [file, most_bytes] : {Expected{"spot/spot.obj", 16'700},
                                        {"viking-room/viking_room.obj", 26'600},
                                        {"ycb-banana/textured_simple_reoriented.obj", 45'500},
                                        {"stanford-bunny/stanford-bunny.obj", 118'000}}) {
    const std::string source = test_data() / "models" / file;
    const Json mesh = succeed({"ptm-mesh", source, "--uv-bits", "12", "-o", "real.pmesh"});
    EXPECT_LE(mesh["bytes"], most_bytes) << file;
    EXPECT_LE(50 * mesh["base_triangles"].get<int>(), mesh["triangles"]) << file;
    EXPECT_TRUE(succeed({"ptm-verify", source, "real.pmesh"})["ok"]);
  }
}

}  // namespace
}  // namespace ptm::test
