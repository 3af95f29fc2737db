#include "lib/import/import.h"
#include "tests/support/images.h"
#include "tests/support/rooms.h"
#include "tests/support/shapes.h"
#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using ::testing::HasSubstr;
using SolidTools = ToolTest;

TEST_F(SolidTools, OnlyTheParametersTravelAndTheViewerDrawsThem) {
  write_model(folder, "a.glb", {ball(40)}, {make_image({256, 256, 3, 8}, Picture::noise)});
  for (const std::string tool : {"ptm-pack", "ptm-build"}) {
    SCOPED_TRACE(tool);
    const Json report =
        succeed({tool, "a.glb", "--solid", "*=wood,colors=ff0000:0000ff", "-o", tool});
    EXPECT_EQ(report["texture_count"], 0);
    succeed({"ptm-verify", "a.glb", tool});
    EXPECT_EQ(succeed({"ptm-info", tool})["solids"][0]["pattern"], "wood");

    const auto frame = [&](std::vector<std::string> words) {
      words.insert(words.begin(), {"ptm-view", tool, "--headless", "--size", "160x120", "--unlit"});
      return succeed(words)["frames"][0];
    };
    EXPECT_EQ(frame({"--solid", "direct", "--frames", "direct"})["solid_bytes"], 0);
    const Json cached = frame({"--compare", "direct"});
    EXPECT_GT(cached["psnr"], 35);
    const Json bounded = frame({"--compare", "direct", "--solid-memory", "64k"});
    EXPECT_THAT(bounded["solid_bytes"].get<int>(),
                ::testing::AllOf(::testing::Gt(0), ::testing::Le(65536)));
    EXPECT_LT(bounded["psnr"], cached["psnr"]);
    EXPECT_LT(frame({"--compare", "direct", "--clip", "0,-2,0,-1"})["psnr"], 25);

    EXPECT_THAT(run({"ptm-decode", tool, "-o", "back.glb"}).err,
                HasSubstr("baked to vertex colours"));
    Log log;
    const Scene back = import_scene(folder / "back.glb", {}, log);
    EXPECT_EQ(back.materials.at(0).base_color, glm::vec4(1));
    std::set<float> reds;
    for (const Vertex& vertex : back.meshes.at(0).vertices) {
      EXPECT_NEAR(vertex.color.r + vertex.color.b, 1, 0.01);
      reds.insert(vertex.color.r);
    }
    EXPECT_GT(*reds.rbegin() - *reds.begin(), 0.3);
  }
}

TEST_F(SolidTools, AnUnknownMaterialOrPatternListsTheKnownOnes) {
  write_rooms(folder, {Partition::wall});
  for (const char* tool : {"ptm-pack", "ptm-build"}) {
    expect_refusal({tool, "rooms.obj", "--solid", "hall=marble", "-o", "out"},
                   {"rooms.obj", "no material 'hall'", "'room0' and 'room1'"});
    const Outcome outcome = run({tool, "rooms.obj", "--solid", "room0=jade", "-o", "out"});
    EXPECT_EQ(outcome.exit_code, 2);
    EXPECT_THAT(outcome.err, HasSubstr("marble, wood and granite"));
  }
  EXPECT_EQ(
      succeed({"ptm-build", "rooms.obj", "--solid", "room0=granite", "-o", "out"})["texture_count"],
      1);
  succeed({"ptm-verify", "rooms.obj", "out"});
}

TEST_F(SolidTools, TheStagesGiveWhatOneBuildDoes) {
  write_rooms(folder, {Partition::glass});
  const std::string solid = "--solid=glass=wood";
  succeed({"ptm-cells", "rooms.obj", solid, "--max-cells=8", "-o", "a.cells"});
  succeed({"ptm-ach", "rooms.obj", "a.cells", solid, "-o", "b.cells"});
  succeed({"ptm-build", "rooms.obj", solid, "--cells=b.cells", "-o", "staged"});
  succeed({"ptm-build", "rooms.obj", solid, "--max-cells=8", "-o", "whole"});
  EXPECT_TRUE(contents_of(folder / "staged") == contents_of(folder / "whole"));
  expect_refusal({"ptm-build", "rooms.obj", "--cells=b.cells", "-o", "other"}, {"--solid"});
}

}  // namespace
}  // namespace ptm::test
