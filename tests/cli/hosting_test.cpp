#include <atomic>

#include "tests/support/rooms.h"
#include "tests/support/tools.h"
#include "tests/support/unsteady_server.h"

namespace ptm::test {
namespace {

using ::testing::HasSubstr;

class Hosting : public ToolTest {
 protected:
  Hosting() {
    write_walk(folder, 0.5, 9, 4);
    build({Partition::wall, Partition::wall}, "out");
  }

  void build(const std::vector<Partition>& partitions, const std::string& output) {
    write_rooms(folder, partitions, 32);
    succeed({"ptm-build", "rooms.obj", "-o", output, "--max-cells", "8", "--samples", "1"});
    EXPECT_EQ(walk(output, output + "-frames").exit_code, 0);
  }

  Outcome walk(const std::string& target, const std::string& frames = "frames") {
    return run({"ptm-view", target, "--headless", "--path", "walk.json", "--size", "96x54",
                "--settle", "--frames", frames, "--json"});
  }

  Outcome walk_over(UnsteadyServer::Plan plan) {
    const UnsteadyServer server(folder / "out", std::move(plan));
    return walk(server.url());
  }
};

TEST_F(Hosting, AFaultThatPassesLeavesNoTraceInThePictures) {
  for (const Fault fault : {Fault::redirect, Fault::ignore_range, Fault::drop, Fault::unavailable,
                            Fault::short_body, Fault::flipped_bit}) {
    const bool always = fault == Fault::redirect || fault == Fault::ignore_range;
    const Outcome outcome = walk_over([&](const std::string&, int earlier) {
      return always || earlier == 0 ? fault : Fault::none;
    });
    EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
    EXPECT_TRUE(contents_of(folder / "frames") == contents_of(folder / "out-frames"))
        << static_cast<int>(fault);
  }
}

TEST_F(Hosting, TexturesThatNeverComeWholeCostOnlyTheirDetail) {
  std::vector<std::map<std::string, Bytes>> pictures;
  for (const Fault fault : {Fault::flipped_bit, Fault::unavailable}) {
    std::atomic<int> most_tries = 0;
    const Outcome outcome = walk_over([&](const std::string& file, int earlier) {
      most_tries = std::max<int>(most_tries, earlier + 1);
      return file.ends_with(".ptm") ? fault : Fault::none;
    });
    EXPECT_EQ(outcome.exit_code, 1);
    EXPECT_THAT(outcome.err, HasSubstr(fault == Fault::flipped_bit ? "checksum" : "answers 503"));
    EXPECT_LE(most_tries, 6);
    EXPECT_GT(outcome.json()["frames"][3]["triangles"], 0);
    pictures.push_back(contents_of(folder / "frames"));
  }
  // So no damaged byte was shown.
  EXPECT_TRUE(pictures[0] == pictures[1]);
  EXPECT_TRUE(pictures[0] != contents_of(folder / "out-frames"));
}

TEST_F(Hosting, AReplyThatIsNeitherAFileNorARangeIsNotTaken) {
  const Outcome outcome = walk_over([](const std::string& file, int) {
    return file.ends_with(".ptm") ? Fault::long_body_with_odd_status : Fault::none;
  });
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.err, HasSubstr("answers 203"));
}

TEST_F(Hosting, ARootThatNeverComesWholeIsAnError) {
  const UnsteadyServer server(folder / "out",
                              [](const std::string&, int) { return Fault::flipped_bit; });
  expect_refusal({"ptm-view", server.url(), "--headless", "--frames", "frames"}, {"scene.json"});
}

TEST_F(Hosting, ASceneThatIsReplacedOnTheWayIsShownAnew) {
  build({Partition::window, Partition::glass}, "new");
  const Outcome outcome = walk_over([&](const std::string& file, int) {
    if (file.ends_with(".ptm") && fs::exists(folder / "new")) {
      fs::remove_all(folder / "out");
      fs::rename(folder / "new", folder / "out");
    }
    return Fault::none;
  });
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  for (const Json& frame : outcome.json().value("frames", Json())) EXPECT_GT(frame["triangles"], 0);
  EXPECT_EQ(read_file(folder / "frames/00003.png"), read_file(folder / "new-frames/00003.png"));
  EXPECT_NE(read_file(folder / "frames/00003.png"), read_file(folder / "out-frames/00003.png"));
}

}  // namespace
}  // namespace ptm::test
