#include "tests/support/oversized.h"
#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using Limits = ToolTest;

TEST_F(Limits, ASmallFileThatClaimsTooMuchIsRefusedForThatAndNotForWantOfMemory) {
  for (const auto& [what, command, cause] : write_oversized(folder))
    expect_refusal(command, {what, cause});
}

TEST_F(Limits, AScenesFileMustBeAPlainOneOfItsFolder) {
  const fs::path golden = source_folder() / "tests/golden/v1/rooms.scene";
  fs::create_directory(folder / "links");
  for (const fs::path& file : fs::directory_iterator(golden))
    fs::create_symlink(file, folder / "links" / file.filename());
  succeed({"ptm-verify", "links"});
  fs::copy(golden, folder / "out");
  const std::string map = Json::parse(read_text(golden / "scene.json"))["map"];
  for (const fs::path& target : {golden / map, fs::path("/dev/zero")}) {
    fs::remove(folder / "out" / map);
    fs::create_symlink(target, folder / "out" / map);
    const std::string cause = target == "/dev/zero" ? "not a plain file" : "leads out of";
    expect_refusal({"ptm-verify", "out"}, {map, cause});
    expect_refusal({"ptm-view", "out", "--headless"}, {map, cause});
  }
}

TEST_F(Limits, TheBuildRefusesAnIncludeThatPointsUp) {
  const std::vector<std::string> check = {"cmake", "-DROOT=" + folder.path().string(), "-P",
                                          source_folder() / "cmake/check_layers.cmake"};
  folder.write("lib/image/a.h", "#include \"lib/base/b.h\"\n");
  EXPECT_EQ(run(check).exit_code, 0);
  folder.write("lib/base/b.h", "#include \"lib/image/a.h\"\n");
  EXPECT_THAT(run(check).err, ::testing::HasSubstr("lib/base/b.h may not include"));
  folder.write("lib/client/c.h", "#include <thread>\n");
  EXPECT_THAT(run(check).err, ::testing::HasSubstr("lib/client/c.h may not have"));
}

}  // namespace
}  // namespace ptm::test
