#include <algorithm>
#include <csignal>
#include <thread>

#include "formats/cells/cells.h"
#include "lib/image/compare.h"
#include "lib/image/read.h"
#include "lib/image/write.h"
#include "tests/support/images.h"
#include "tests/support/importing.h"
#include "tests/support/rooms.h"
#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using ::testing::HasSubstr;

class Scenes : public ToolTest {
 protected:
  Scenes() {
    write_rooms(folder, {Partition::glass, Partition::cut_out, Partition::wall}, 128);
    write_walk(folder, 0.5, 13, 12);
  }

  void build(const std::string& output = "out") {
    succeed({"ptm-build", "rooms.obj", "-o", output, "--max-cells", "48"});
  }

  /// The frames' stats.
  Json view(const std::string& target, const std::vector<std::string>& more) {
    std::vector<std::string> words = {"ptm-view",  target,   "--headless", "--path",
                                      "walk.json", "--size", "320x180"};
    words.insert(words.end(), more.begin(), more.end());
    return succeed(words)["frames"];
  }

  double psnr_of(const fs::path& a, const fs::path& b) {
    return psnr(read_image(folder / a, log), read_image(folder / b, log));
  }

  Log log;
};

TEST_F(Scenes, BuildVerifyServeAndWalk) {
  build();
  EXPECT_THAT(run({"ptm-verify", "rooms.obj", "out", "--views", "4"}).out,
              HasSubstr("room3.png: lossless"));
  Process server(folder.path(), {"ptm-serve", "out", "--port", "0"});
  const std::string url = server.first_line() + "/scene.json";
  const Json whole = view("rooms.obj", {"--reference", "--frames", "reference"});
  const Json settled = view(url, {"--settle", "--frames", "settled"});
  for (const auto& [name, bytes] : contents_of(folder / "reference")) {
    EXPECT_GT(psnr_of(fs::path("reference") / name, fs::path("settled") / name), 45) << name;
  }
  EXPECT_LT(settled[0]["triangles"], whole[0]["triangles"]);

  const Json slow = view(url, {"--bandwidth", "200kbit", "--latency", "50ms", "--frames", "slow",
                               "--compare", "reference"});
  ASSERT_EQ(slow.size(), 12);
  EXPECT_EQ(slow[0]["bytes"], 0);
  for (const Json& frame : slow) EXPECT_LE(frame["bytes"], 25'000 * frame["t"].get<double>());
  EXPECT_NEAR(slow[3]["psnr"], psnr_of("reference/00003.png", "slow/00003.png"), 1e-9);
  EXPECT_GT(slow[11]["psnr"], slow[3]["psnr"].get<double>() + 5);
  view("out", {"--bandwidth", "200kbit", "--latency", "50ms", "--frames", "again"});
  EXPECT_TRUE(contents_of(folder / "slow") == contents_of(folder / "again"));

  expect_refusal({"ptm-serve", "out", "--port", url.substr(17, url.find('/', 17) - 17)},
                 {"port is in use"});
  EXPECT_EQ(server.stop().exit_code, 0);
  expect_refusal({"ptm-view", url, "--headless", "--frames", "none"},
                 {"scene.json", "is the server running?"});
}

TEST_F(Scenes, TheStagesGiveTheSameBytesAsOneBuildAtAnyJobs) {
  build();
  const int count = succeed({"ptm-cells", "rooms.obj", "-o", "a.cells", "--max-cells", "48", "-j",
                             "1", "--plot", "plan.svg"})["cells"];
  EXPECT_LE(count, 48);
  succeed({"ptm-ach", "rooms.obj", "a.cells", "-o", "b.cells", "-j", "1"});
  for (const char* cells : {"a.cells", "b.cells"}) {
    succeed({"ptm-build", "rooms.obj", "--cells", cells, "-o", "staged", "-j", "1"});
    EXPECT_TRUE(contents_of(folder / "out") == contents_of(folder / "staged")) << cells;
  }
  EXPECT_EQ(succeed({"ptm-info", "b.cells"})["cells"], succeed({"ptm-info", "out"})["cells"]);
  EXPECT_THAT(read_text(folder / "plan.svg"), HasSubstr(std::to_string(count) + " cells"));
  expect_refusal({"ptm-build", "rooms.obj", "--up", "z", "--cells", "a.cells", "-o", "x"},
                 {"a.cells", "other geometry"});
}

TEST_F(Scenes, LossySourcesBecomeSpihtAndStreamBesideTheOthers) {
  folder.write("room1.png", jpeg_of(make_image({128, 128, 3, 8})));
  build();
  const Json textures =
      succeed({"ptm-verify", "rooms.obj", "out", "--views", "4"})["files"][0]["textures"];
  for (const Json& texture : textures)
    EXPECT_EQ(texture["lossless"], texture["name"] != "room1.png") << texture;
  EXPECT_LE(succeed({"ptm-info", "out"})["textures"][1]["bytes"],
            fs::file_size(folder / "room1.png"));
  view("rooms.obj", {"--frames", "reference"});
  for (const char* codec : {"auto", "spiht"}) {
    succeed({"ptm-build", "rooms.obj", "-o", "out", "--max-cells", "48", "--textures", codec});
    for (const Json& frame : view("out", {"--settle", "--compare", "reference", "--cache", "1M"}))
      EXPECT_GT(frame["psnr"], 35) << codec;
  }
  EXPECT_THAT(run({"ptm-verify", "rooms.obj", "out", "--views", "4"}).out,
              ::testing::Not(HasSubstr("lossless")));
}

TEST_F(Scenes, EveryPolicyEndsAtTheReferenceAndTheDefaultIsBestOnTheWay) {
  build();
  view("out", {"--reference", "--frames", "reference"});
  std::map<std::string, double> sums;
  for (const char* policy : {"best", "paper", "distance"}) {
    for (const Json& frame :
         view("out", {"--policy", policy, "--settle", "--compare", "reference"}))
      EXPECT_GT(frame["psnr"], 60) << policy;
    for (const Json& frame :
         view("out", {"--policy", policy, "--bandwidth", "56kbit", "--compare", "reference"}))
      sums[policy] += std::min(frame["psnr"].get<double>(), 50.0);
  }
  EXPECT_GT(sums["best"], sums["paper"]);
  EXPECT_EQ(view("out", {"--bandwidth", "56kbit"})[11]["bytes"],
            view("out", {"--bandwidth", "56kbit", "--policy", "best"})[11]["bytes"]);
}

TEST_F(Scenes, FromOutsideEverythingIsDrawn) {
  build();
  folder.write("walk.json",
               R"({"fov": 70, "frames": [{"t": 0, "eye": [9, 9, 14], "target": [9, 1, 2]}]})");
  const Json whole = view("out", {"--reference", "--frames", "reference"});
  const Json settled = view("out", {"--settle", "--compare", "reference"});
  EXPECT_EQ(settled[0]["triangles"], whole[0]["triangles"]);
  EXPECT_EQ(settled[0]["psnr"], 99);
}

TEST_F(Scenes, VerifyMeasuresThePvsAndNamesTheWorstViewpoint) {
  succeed({"ptm-cells", "rooms.obj", "-o", "a.cells", "--max-cells", "48"});
  succeed({"ptm-build", "rooms.obj", "--cells", "a.cells", "-o", "out"});
  const Json pvs = succeed({"ptm-verify", "rooms.obj", "out", "--path", "walk.json", "--views",
                            "20"})["files"][0]["pvs"];
  EXPECT_EQ(pvs["given"]["views"], 12);
  EXPECT_EQ(pvs["random"]["views"], 20);
  EXPECT_LT(pvs["given"]["wrong_pixels"], 1e-5);
  EXPECT_LT(pvs["given"]["pvs_fraction"], 0.7);

  Cells cells = decode_cells(read_file(folder / "a.cells"));
  const uint32_t blind = cells.tree.cell_at(glm::dvec3(0.5, 1.5, 2.1) - cells.origin).value_or(0);
  cells.links[blind].pvs = {blind};
  folder.write("a.cells", encode_cells(cells));
  succeed({"ptm-build", "rooms.obj", "--cells", "a.cells", "-o", "out"});
  expect_refusal({"ptm-verify", "rooms.obj", "out", "--path", "walk.json", "--views", "1"},
                 {"PVS leaves out", "from 0.500,1.500,2.100"});
}

TEST_F(Scenes, TextureMemoryStaysWithinItsBudget) {
  build();
  uint64_t most = 0;
  for (const Json& frame : view("out", {"--settle", "--memory", "120k"}))
    most = std::max<uint64_t>(most, frame["texture_bytes"]);
  EXPECT_LE(most, 120 << 10);
  EXPECT_GT(most, 80 << 10);
}

TEST_F(Scenes, DecodingGivesTheSceneBackOrOnlyAPvs) {
  build();
  const auto sorted_corners = [&](const char* name) {
    Corners corners = corners_of(import_scene(folder / name, {}, log));
    std::ranges::sort(corners);
    return corners;
  };
  succeed({"ptm-decode", "out", "-o", "all.glb"});
  EXPECT_EQ(sorted_corners("all.glb").size(), sorted_corners("rooms.obj").size());
  view("all.glb", {"--frames", "decoded"});
  view("rooms.obj", {"--frames", "source"});
  EXPECT_GT(psnr_of("decoded/00004.png", "source/00004.png"), 45);
  succeed({"ptm-decode", "out", "--at", "17,1.5,2", "-o", "last.obj"});
  EXPECT_GE(sorted_corners("last.obj").front()[0], 14);
}

TEST_F(Scenes, VerifyNoticesDamageAndAnyChangeOfTheSource) {
  build();
  for (auto [name, bytes] : contents_of(folder / "out")) {
    const fs::path path = fs::path("out") / name;
    bytes[bytes.size() / 2] ^= 4;
    folder.write(path, bytes);
    expect_refusal({"ptm-verify", "out"}, {name});
    fs::remove(folder / path);
    expect_refusal({"ptm-verify", "out"}, {name});
    bytes[bytes.size() / 2] ^= 4;
    folder.write(path, bytes);
  }
  const auto expect_noticed = [&](const char* file, const std::string& from, const std::string& to,
                                  const char* cause) {
    const std::string original = read_text(folder / file);
    folder.write(file, std::string(original).replace(original.find(from), from.size(), to));
    expect_refusal({"ptm-verify", "rooms.obj", "out"}, {cause});
    folder.write(file, original);
  };
  expect_noticed("rooms.obj", "v 1 0 1", "v 1 0.002 1", "at the triangle");
  expect_noticed("rooms.obj", "vt 0.25 0.25", "vt 0.251 0.25", "at the triangle");
  expect_noticed("rooms.obj", "f -4/-4 -3/-3 -2/-2 -1/-1\n", "", "triangles, not");
  expect_noticed("rooms.mtl", "d 0.3", "d 0.4", "material 'glass'");
  folder.write("room3.png", encode_png(make_image({128, 128, 3, 8}, Picture::photo, 9)));
  expect_refusal({"ptm-verify", "rooms.obj", "out"}, {"room3.png", "pixel (0, 0)"});
}

TEST_F(Scenes, ARebuildReplacesItsOwnFolderAndNoOther) {
  build();
  folder.write("out/index.html", "mine");
  folder.write("room0.png", encode_png(plain_image({1, 2, 3})));
  build();
  build("fresh/");
  folder.write("fresh/index.html", "mine");
  EXPECT_TRUE(contents_of(folder / "out") == contents_of(folder / "fresh"));
  expect_refusal({"ptm-build", "rooms.obj", "-o", "."}, {"did not make"});
  expect_refusal(
      {"prlimit", "--fsize=9000", "ptm-build", "rooms.obj", "--max-cells", "2", "-o", "out"},
      {"out: cannot write"});
}

TEST_F(Scenes, FilesThatOnlyLookLikeOutputsAreKept) {
  build();
  folder.write("dump/0123456789abcdef.png", "mine");
  expect_refusal({"ptm-build", "rooms.obj", "-o", "dump"}, {"did not make"});
  folder.write("photos/00000.png", encode_png(plain_image({1})));
  expect_refusal({"ptm-view", "out", "--headless", "--frames", "photos"},
                 {"photos/00000.png", "not a frame"});
  expect_refusal({"ptm-decode", "out", "-o", "rooms.obj"}, {"rooms.mtl", "in the way"});
  for (int again = 0; again < 2; ++again) succeed({"ptm-decode", "out", "-o", "copy.obj"});
  view("out", {"--frames", "frames"});
  succeed({"ptm-view", "out", "--headless", "--frames", "frames"});
  EXPECT_EQ(contents_of(folder / "frames").size(), 1);
}

TEST_F(Scenes, AnInterruptLeavesNothingBehind) {
  write_walk(folder, 1, 3, 50'000);
  fs::create_directory(folder / "frames");
  Process viewer(folder.path(), {"ptm-view", "rooms.obj", "--headless", "--path", "walk.json",
                                 "--size", "64x64", "--frames", "frames"});
  while (fs::is_empty(folder / "frames")) std::this_thread::yield();
  EXPECT_EQ(viewer.stop().exit_code, 128 + SIGTERM);
  EXPECT_TRUE(fs::is_empty(folder / "frames"));
}

TEST_F(Scenes, BadInputLeavesNoOutput) {
  build();
  const std::string no_egl = "__EGL_VENDOR_LIBRARY_FILENAMES=none.json";
  expect_refusal({no_egl, "ptm-build", "rooms.obj", "-o", "x"}, {"EGL", "install"});
  expect_refusal({no_egl, "ptm-view", "out", "--headless"}, {"EGL", "install"});
  expect_refusal({"DISPLAY=", "ptm-view", "out"}, {"--headless"});
  expect_refusal({"ptm-view", "walk.json", "--headless", "--frames", "x"},
                 {"walk.json", "not the root of a ptm scene"});
  expect_refusal({"ptm-view", "out", "--headless", "--path", "rooms.mtl"},
                 {"rooms.mtl", "not valid JSON"});
  expect_refusal({"ptm-build", "room0.png", "-o", "x"}, {"room0.png", "is an image"});
  const std::string texture = succeed({"ptm-info", "out"})["textures"][0]["file"];
  fs::resize_file(folder / "out" / texture, 5000);
  expect_refusal({"ptm-view", "out", "--headless", "--path", "walk.json", "--bandwidth", "200kbit",
                  "--frames", "x"},
                 {texture, "truncated"});
  fs::resize_file(folder / "room1.png", 500);
  expect_refusal({"ptm-build", "rooms.obj", "-o", "x"}, {"room1.png", "truncated"});
}

TEST_F(Scenes, AnImpostorServerIsRecognisedHeadlessAndInTheWindow) {
  Process server(folder.path(), {"ptm-serve", "--impostors", "rooms.obj", "--port", "0"});
  const std::string url = server.first_line();
  view("rooms.obj", {"--frames", "truth"});
  for (const Json& frame :
       view(url, {"--settle", "--triangle-budget", "300", "--compare", "truth"})) {
    EXPECT_GT(frame["psnr"], 30);
    EXPECT_LE(frame["triangles"], 300);
  }
  const std::vector<std::string> slow = {"--bandwidth", "56kbit", "--latency", "0.1s", "--frames"};
  for (const char* frames : {"once", "again"}) {
    std::vector<std::string> words = slow;
    words.emplace_back(frames);
    view(url + "scene.json", words);
  }
  EXPECT_TRUE(contents_of(folder / "once") == contents_of(folder / "again"));
  expect_refusal({"ptm-view", url, "--reference", "--headless"}, {"impostor server"});

  write_walk(folder, 1, 1, 7);
  Process display(folder.path(),
                  {"Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "640x480x24"});
  succeed({"DISPLAY=:" + display.first_line(), "ptm-view", url, "--size", "320x180", "--path",
           "walk.json", "--frames", "window"});
  view("rooms.obj", {"--frames", "truth"});
  EXPECT_GT(psnr_of("window/00006.png", "truth/00006.png"), 30);
  EXPECT_EQ(server.stop().exit_code, 0);
}

TEST_F(Scenes, TheWindowPlaysAPathAndRecordsIt) {
  build();
  folder.write("still.json",
               R"({"fov": 80, "frames": [{"t": 3, "eye": [1, 1.5, 2], "target": [5, 1.5, 2]}]})");
  Process display(folder.path(),
                  {"Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "640x480x24"});
  const Json frames =
      succeed({"DISPLAY=:" + display.first_line(), "ptm-view", "out", "--size", "320x180", "--path",
               "still.json", "--frames", "window", "--record", "walk.json"})["frames"];
  EXPECT_GT(frames.at(0)["triangles"], 0);
  view("rooms.obj", {"--frames", "replayed"});
  EXPECT_GT(psnr_of("window/00000.png", "replayed/00000.png"), 25);
}

}  // namespace
}  // namespace ptm::test
