#include <fmt/core.h>

#include <csignal>

#include "lib/image/write.h"
#include "tests/support/images.h"
#include "tests/support/rooms.h"
#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using Words = std::vector<std::string>;

Words operator+(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

class Batches : public ToolTest {
 protected:
  void write_image(const fs::path& name, uint64_t seed, uint32_t side = 16) {
    folder.write(name, encode_png(make_image({side, side, 3, 8}, Picture::photo, seed)));
  }
  void write_images(int count, uint32_t side = 16) {
    for (int i = 0; i < count; ++i)
      write_image(fmt::format("in/{}/{}.png", i % 3, i), static_cast<uint64_t>(i), side);
  }
  void write_quad(const std::string& name, const std::string& texture) {
    folder.write("in/" + name + ".mtl", "newmtl m\nmap_Kd " + texture + "\n");
    folder.write("in/" + name + ".obj", "mtllib " + name +
                                            ".mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 1 1 1\nv 0 1 0\n" +
                                            "vt 0 0\nvt 1 0\nvt 1 1\nf 1/1 2/2 3/3 4/1\n");
  }
  /// The inputs that were converted.
  Words converted(const Words& words) {
    Words inputs;
    const Json report = succeed(words);
    for (const Json& file : report["files"]) {
      if (file["status"] == "converted") inputs.push_back(file["input"]);
    }
    return inputs;
  }

  const Words encode = {"ptm-encode", "in", "-o", "out"};
};

TEST_F(Batches, EveryToolSkipsWhatIsUpToDateAndReportsTheSame) {
  write_image("in/a.png", 1);
  write_quad("a", "a.png");
  for (const char* tool : {"ptm-encode", "ptm-spiht", "ptm-mesh", "ptm-pack", "ptm-build"}) {
    SCOPED_TRACE(tool);
    const Words words = {tool, "in", "-o", "out"};
    Json first = succeed(words)["files"][0];
    const auto written = fs::last_write_time(folder / first["output"].get<std::string>());
    const Json again = succeed(words);
    EXPECT_EQ(again["skipped"], 1);
    EXPECT_EQ(fs::last_write_time(folder / first["output"].get<std::string>()), written);
    first["status"] = "skipped";
    first.erase("reused");
    EXPECT_EQ(again["files"][0], first);
    EXPECT_EQ(succeed(words + Words{"--force"})["converted"], 1);
  }
}

TEST_F(Batches, ARerunGoesByContentOptionsAndVersion) {
  write_images(3);
  folder.write("in/flat.pam", pam_of(plain_image({7})));
  succeed(encode);
  write_image("in/0/0.png", 0);
  EXPECT_THAT(converted(encode + Words{"-j", "1", "-v"}), IsEmpty());

  // In place, with the same size and time.
  const auto time = fs::last_write_time(folder / "in/flat.pam");
  run({"sh", "-c", "cat > in/flat.pam"}, pam_of(plain_image({8})));
  fs::last_write_time(folder / "in/flat.pam", time);
  EXPECT_THAT(converted(encode), ElementsAre("in/flat.pam"));

  fs::remove(folder / "out/0/0.png.ptm");
  Bytes damaged = read_file(folder / "out/1/1.png.ptm");
  damaged.back() ^= 1;
  folder.write("out/1/1.png.ptm", damaged);
  EXPECT_THAT(converted(encode), ElementsAre("in/0/0.png", "in/1/1.png"));

  fs::rename(folder / "in", folder / "moved");
  EXPECT_THAT(converted({"ptm-encode", folder / "moved", "-o", "out/"}), IsEmpty());
  fs::rename(folder / "moved", folder / "in");
  EXPECT_EQ(converted(encode + Words{"--raw"}).size(), 4);
  EXPECT_EQ(converted(encode).size(), 4);

  fs::copy_file(tool_folder() / "ptm-encode", folder / "newer");
  run({"sh", "-c", "echo >> newer"});
  EXPECT_EQ(converted({"./newer", "in", "-o", "out"}).size(), 4);
}

TEST_F(Batches, ARerunFollowsAllThatAModelRefersTo) {
  const Words mesh = {"ptm-mesh", "in", "-o", "out", "--allow-missing"};
  write_image("in/deep/a.png", 1);
  write_quad("a", "C:\\old\\a.png");
  write_quad("b", "late.png");
  succeed(mesh);
  EXPECT_THAT(converted(mesh), IsEmpty());
  write_image("in/deep/a.png", 2);
  EXPECT_THAT(converted(mesh), ElementsAre("in/a.obj"));
  write_image("in/old/a.png", 3);
  EXPECT_THAT(converted(mesh), ElementsAre("in/a.obj"));
  write_image("in/late.png", 4);
  EXPECT_THAT(converted(mesh), ElementsAre("in/b.obj"));
  folder.write("in/b.mtl", "newmtl m\nKd 1 0 0\n");
  EXPECT_THAT(converted(mesh), ElementsAre("in/b.obj"));
  fs::remove(folder / "in/b.mtl");
  EXPECT_THAT(converted(mesh), ElementsAre("in/b.obj"));
}

TEST_F(Batches, ASceneRedoesOnlyTheStagesThatAChangeReaches) {
  write_rooms(folder, {Partition::window, Partition::wall});
  const auto rebuild = [&](const Words& options) {
    const Words build = Words{"ptm-build", "rooms.obj", "--max-cells", "16"} + options;
    const Json reused = succeed(build + Words{"-o", "out"})["files"][0]["reused"];
    EXPECT_EQ(succeed(build + Words{"-o", "fresh", "--force"})["files"][0]["reused"]["textures"],
              0);
    EXPECT_TRUE(contents_of(folder / "out") == contents_of(folder / "fresh"));
    return reused.dump();
  };
  EXPECT_EQ(rebuild({}), R"({"coverage":false,"textures":0,"visibility":false})");
  write_image("room1.png", 9, 128);
  EXPECT_EQ(rebuild({}), R"({"coverage":true,"textures":2,"visibility":true})");
  EXPECT_EQ(rebuild({"--samples", "2"}), R"({"coverage":false,"textures":3,"visibility":true})");
  folder.write("rooms.obj", read_text(folder / "rooms.obj") + "v 1 1 1\nf -1 1 2\n");
  EXPECT_EQ(rebuild({}), R"({"coverage":false,"textures":3,"visibility":false})");
}

TEST_F(Batches, GlobsChooseAndADryRunWritesNothing) {
  write_images(6);
  const Words globs = {"--include", "0", "--include", "[14].png", "--exclude", "1/4.*"};
  const Outcome dry = run(encode + globs + Words{"--dry-run", "--depfile", "out.d"});
  EXPECT_EQ(dry.out,
            "in/0/0.png -> out/0/0.png.ptm\nin/0/3.png -> out/0/3.png.ptm\n"
            "in/1/1.png -> out/1/1.png.ptm\n");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 1);
  EXPECT_THAT(converted(encode + globs), ElementsAre("in/0/0.png", "in/0/3.png", "in/1/1.png"));
  EXPECT_EQ(succeed(Words{"ptm-verify", "in", "out"} + globs)["files"].size(), 3);
  const Json rest = succeed(encode + Words{"--dry-run"});
  EXPECT_EQ(rest["pending"], 3);
  EXPECT_EQ(rest["skipped"], 3);
}

TEST_F(Batches, TheClosingTableHasSizesAndRatios) {
  for (const char* name : {"in/a.pam", "in/b.pam"})
    folder.write(name, pam_of(plain_image({1, 2, 3}, 256)));
  const Outcome outcome = run(encode + Words{"--raw"});
  EXPECT_THAT(outcome.err, ::testing::ContainsRegex(" 1 +192.1 KiB +208.. KiB +108% +in/a.pam\n"));
  EXPECT_THAT(outcome.err, ::testing::EndsWith("in all\n2 converted, 0 skipped, 0 failed\n"));
}

TEST_F(Batches, ShardsAtOnceGiveTheBytesOfOneRun) {
  write_images(20);
  write_image("in/a {} $b's.png", 1);
  succeed({"ptm-encode", "in", "-o", "whole"});
  const Outcome outcome =
      run({source_folder() / "samples/cluster/parallel.sh", "3", "ptm-encode", "in", "-o", "{}"});
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_TRUE(contents_of(folder / "{}") == contents_of(folder / "whole"));

  const Words second = encode + Words{"--shard", "2/3", "--force"};
  const Words before = converted(second);
  EXPECT_THAT(before.size(), ::testing::AllOf(::testing::Gt(0), ::testing::Lt(21)));
  write_images(30);
  EXPECT_THAT(converted(second), ::testing::IsSupersetOf(before));
  for (const char* wrong : {"0/3", "4/3", "1", "1/0", "a/b"})
    EXPECT_EQ(run(encode + Words{"--shard", wrong}).exit_code, 2) << wrong;
}

TEST_F(Batches, RunsWithOtherOptionsIntoOneFolderLeaveNoWrongRecord) {
  write_images(60);
  succeed({"ptm-encode", "in", "-o", "alone"});
  Process plain(folder.path(), encode);
  Process raw(folder.path(), encode + Words{"--raw"});
  EXPECT_EQ(plain.wait().exit_code, 0);
  EXPECT_EQ(raw.wait().exit_code, 0);
  succeed({"ptm-verify", "in", "out"});
  succeed(encode);
  EXPECT_TRUE(contents_of(folder / "out") == contents_of(folder / "alone"));
}

TEST_F(Batches, AfterAKillAtAnyWriteARerunFinishesAndCleansUp) {
  write_images(3);
  write_quad("a", "0/0.png");
  for (const char* tool : {"ptm-encode", "ptm-build"}) {
    fs::remove_all(folder / "whole");
    succeed({tool, "in", "-o", "whole"});
    for (int nth = 1;; ++nth) {
      SCOPED_TRACE(fmt::format("{} killed at rename {}", tool, nth));
      fs::remove_all(folder / "out");
      // Mesa renames the files of its own cache.
      const Outcome killed = run({"env", "MESA_SHADER_CACHE_DISABLE=true", "strace", "-e",
                                  fmt::format("inject=/^rename:signal=KILL:when={}", nth), tool,
                                  "in", "-o", "out", "-j", "1"});
      if (killed.exit_code == 0) {
        EXPECT_GT(nth, 6);
        break;
      }
      ASSERT_EQ(killed.exit_code, 128 + SIGKILL) << killed.err;
      for (const auto& [name, bytes] : contents_of(folder / "out"))
        EXPECT_TRUE(name.find(".ptm-") != name.npos || bytes == read_file(folder / "whole" / name));
      succeed({tool, "in", "-o", "out"});
      EXPECT_TRUE(contents_of(folder / "out") == contents_of(folder / "whole"));
    }
  }
}

TEST_F(Batches, AfterAFullDiskARerunFinishes) {
  write_images(2);
  write_image("in/large.png", 1, 128);
  const Outcome full = run(Words{"prlimit", "--fsize=4000"} + encode);
  EXPECT_EQ(full.exit_code, 1);
  EXPECT_THAT(full.err, HasSubstr("in/large.png: out/large.png.ptm: cannot write"));
  EXPECT_THAT(converted(encode), ElementsAre("in/large.png"));
}

TEST_F(Batches, TheMemoryLimitHoldsBackLargeFiles) {
  const Bytes large = encode_png(Image::blank({4096, 4096, 4, 8}), PngEffort::fast);
  for (const char* name : {"in/a.png", "in/b.png", "in/c.png"}) folder.write(name, large);
  run(Words{"time", "-f", "%M", "-o", "peak"} + encode + Words{"-j", "3", "--max-memory", "200M"});
  EXPECT_EQ(succeed(encode)["skipped"], 3);
  EXPECT_LT(std::stoi(read_text(folder / "peak")), 200 << 10);
}

TEST_F(Batches, AFileThatCrashesOrHangsAssimpCostsOnlyItself) {
  write_image("in/a.png", 1);
  write_quad("a", "a.png");
  folder.write("in/good.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n");
  // Without its ending, it goes to Assimp.
  folder.write("greedy", "OFF\n353535235358 6 0\n0 0 0\n");
  folder.write("in/crash.md5mesh", "MD5Version 10\ncommandline \"\"\njoints {\n\"a");
  folder.write("in/hang.smd", "version 1\nnodes\n0 \"a");
  const Outcome outcome =
      run({"ptm-mesh", "in", "greedy", "-o", "out", "--import-timeout", "1s", "--json"});
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_EQ(outcome.json()["converted"], 2);
  EXPECT_EQ(outcome.json()["failed"], 3);
  // Later versions refuse these two by themselves.
  const bool is_faulty = std::string_view(PTM_ASSIMP_VERSION).starts_with("5.2");
  EXPECT_THAT(outcome.err, HasSubstr(is_faulty ? "in/crash.md5mesh: Assimp crashed" : "in/crash"));
  EXPECT_THAT(outcome.err, HasSubstr(is_faulty ? "in/hang.smd: Assimp hung" : "in/hang"));
  EXPECT_THAT(outcome.err, HasSubstr("greedy: Assimp asked for far more memory"));
}

}  // namespace
}  // namespace ptm::test
