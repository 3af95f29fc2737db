// The samples for build systems and for C, run against an installed copy.

#include <thread>

#include "lib/image/write.h"
#include "tests/support/images.h"
#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;
using Names = std::set<std::string>;

const std::vector<std::string> kAwkwardNames = {"a b #1 $x.png", "it's (50%) [a]*;b=c|d:e&f.png"};

class Pipelines : public ToolTest {
 protected:
  Pipelines() {
    for (const std::string& name : kAwkwardNames) {
      for (const char* place : {"textures/", "statue/", "level/"}) paint(place + name);
    }
    for (const std::string model : {"statue", "level"}) write_model(model, kAwkwardNames[1]);
  }

  void paint(const fs::path& name) {
    // File times are coarse.
    std::this_thread::sleep_for(std::chrono::milliseconds(15));
    folder.write("assets" / name, encode_png(make_image({16, 16, 3, 8}, Picture::photo, ++seed)));
  }
  void write_model(const std::string& name, const std::string& glow) {
    folder.write("assets/" + name + ".mtl", "newmtl m\nmap_Kd " + name + "/" + kAwkwardNames[0] +
                                                "\nmap_Ke " + name + "/" + glow + "\n");
    folder.write("assets/" + name + ".obj", "mtllib " + name +
                                                ".mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 1 1 1\n" +
                                                "vt 0 0\nvt 1 0\nvt 1 1\nf 1/1 2/2 3/3\n");
  }
  std::string must(const std::vector<std::string>& words, ByteSpan input = {}) {
    const Outcome outcome = run(words, input);
    if (outcome.exit_code != 0) throw Error(words[0] + " failed: " + outcome.out + outcome.err);
    return outcome.out;
  }
  void take_sample(const char* name) {
    fs::copy(source_folder() / "samples" / name, folder.path());
  }
  void install() { must({"cmake", "--install", tool_folder(), "--prefix", folder / "usr"}); }
  void configure(const char* generator) {
    must({"cmake", "-B", "out", "-G", generator,
          "-DCMAKE_PREFIX_PATH=" + (folder / "usr").string()});
  }

  Names tools_run_by(const std::vector<std::string>& build) {
    const std::string said = must(build);
    Names tools;
    for (const char* tool : {"ptm-encode", "ptm-pack", "ptm-build"}) {
      if (said.find(tool) != std::string::npos) tools.insert(tool);
    }
    return tools;
  }

  void expect_only_needed_work(const std::vector<std::string>& build) {
    const auto expect_run = [&](const Names& tools, const std::string& change) {
      EXPECT_EQ(tools_run_by(build), tools) << change;
      EXPECT_EQ(tools_run_by(build), Names()) << "again, after " << change;
    };
    expect_run({"ptm-encode", "ptm-pack", "ptm-build"}, "the first build");
    for (const std::string& name : kAwkwardNames) {
      paint("textures/" + name);
      expect_run({"ptm-encode"}, name);
      paint("statue/" + name);
      expect_run({"ptm-pack"}, name);
      paint("level/" + name);
      expect_run({"ptm-build"}, name);
    }
    paint("textures/new/more.png");
    expect_run({"ptm-encode"}, "a new texture");
    fs::remove(folder / "out/textures/new/more.png.ptm");
    expect_run({"ptm-encode"}, "a removed output");
    write_model("level", kAwkwardNames[1]);
    expect_run({"ptm-build"}, "saving without a change");
    write_model("statue", kAwkwardNames[0]);
    fs::remove(folder / "assets/statue" / kAwkwardNames[1]);
    // CMake's Makefiles never forget a dependency, so they would run the tool every time now.
    EXPECT_EQ(tools_run_by(build), Names{"ptm-pack"}) << "a removed texture";
    succeed({"ptm-verify", "assets/textures", "out/textures"});
    succeed({"ptm-verify", "assets/statue.obj", "out/statue.ptmodel"});
    succeed({"ptm-verify", "assets/level.obj", "out/level.scene"});
  }

  uint64_t seed = 0;
};

TEST_F(Pipelines, Make) {
  take_sample("make");
  expect_only_needed_work({"make"});
}

TEST_F(Pipelines, Ninja) {
  take_sample("ninja");
  expect_only_needed_work({"ninja"});
}

TEST_F(Pipelines, CMakeWithNinja) {
  install();
  take_sample("cmake");
  configure("Ninja");
  expect_only_needed_work({"cmake", "--build", "out"});
}

TEST_F(Pipelines, CMakeWithMake) {
  install();
  take_sample("cmake");
  configure("Unix Makefiles");
  expect_only_needed_work({"cmake", "--build", "out"});
}

TEST_F(Pipelines, ADepfileNamesAnAwkwardTargetAndIsNotWrittenAfterAFailure) {
  must({"ptm-encode", "assets/textures/" + kAwkwardNames[0], "-o", "$a #b", "--depfile", "a.d"});
  EXPECT_EQ(read_text(folder / "a.d"), R"($$a\ \#b: \
  assets/textures/a\ b\ \#1\ $$x.png
assets/textures/a\ b\ \#1\ $$x.png:
)");
  expect_refusal({"ptm-encode", "assets", "-o", "a;b", "--depfile", "b.d"}, {"--depfile-target"});
  expect_refusal({"ptm-encode", "gone.png", "-o", "b", "--depfile", "b.d"}, {"gone.png"});
}

TEST_F(Pipelines, TheCSampleBuildsBothWaysAndLoadsNothingHeavy) {
  install();
  take_sample("c");
  configure("Ninja");
  must({"cmake", "--build", "out"});
  must(
      {"sh", "-c",
       "libraries=$(dirname $(find usr -name pkgconfig)) && cc -std=c99 -pedantic watch.c -o watch "
       "$(PKG_CONFIG_PATH=$libraries/pkgconfig pkg-config --cflags --libs ptm) "
       "-Wl,-rpath,$libraries"});
  const Bytes model = to_bytes(as_bytes(must({"ptm-pack", "assets/statue.obj", "-o", "-"})));
  for (const char* program : {"out/watch", "./watch"}) {
    EXPECT_THAT(must({program}, model),
                ::testing::AllOf(HasSubstr("mesh 0: 3 vertices, 1 triangles"),
                                 HasSubstr("texture 1: level 0, 16x16")));
    for (const char* heavy : {"assimp", "GL", "epoxy", "curl", "tbb"})
      EXPECT_THAT(must({"ldd", program}), Not(HasSubstr(std::string("lib") + heavy)));
  }
}

TEST_F(Pipelines, TheDebianPackageRunsTheMainJobWhereverItIsUnpacked) {
  must({"cpack", "--config", tool_folder() / "CPackConfig.cmake", "-B", folder.path(), "-D",
        "CPACK_DEBIAN_FILE_NAME=ptm.deb", "-D", "CPACK_DEBIAN_COMPRESSION_TYPE=zstd"});
  const std::string needs = must({"dpkg-deb", "--field", "ptm.deb", "Depends"});
  for (const char* package : {"libassimp", "libembree", "libegl1", "libgl1-mesa-dri", "libhwy1"})
    EXPECT_THAT(needs, HasSubstr(package));
  must({"dpkg-deb", "--extract", "ptm.deb", "root"});
  EXPECT_THAT(must({"zcat", "root/usr/share/man/man1/ptm-pack.1.gz"}), HasSubstr("PTM-PACK"));

  folder.write("a.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 1\n3 0 1 2\n");
  must({"root/usr/bin/ptm-build", "a.off", "-o", "scene"});
  must({"root/usr/bin/ptm-verify", "a.off", "scene"});
  must({"root/usr/bin/ptm-view", "scene", "--headless", "--size", "32x32", "--frames", "frames"});

  const auto completions = [&](const char* word, const char* previous) {
    const char* script = R"(. root/usr/share/bash-completion/completions/ptm-pack
        complete -p ptm-pack >&2 && _ptm root/usr/bin/ptm-pack "$0" "$1"; echo "${COMPREPLY[*]}")";
    return must({"bash", "-c", script, word, previous});
  };
  EXPECT_EQ(completions("--dep", "a.obj"), "--depfile --depfile-target --depfile-for-cmake\n");
  EXPECT_EQ(completions("m", "--schedule"), "mxq mesh-first\n");
  EXPECT_EQ(completions("", "--plot"), "\n");
}

}  // namespace
}  // namespace ptm::test
