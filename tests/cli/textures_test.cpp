#include "lib/image/read.h"
#include "lib/image/write.h"
#include "tests/support/images.h"
#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using ::testing::HasSubstr;

class Textures : public ToolTest {
 protected:
  Textures() { folder.write("wall.png", encode_png(image)); }
  Image read(const fs::path& name) { return read_image(folder / name, log); }

  const Image image = make_image({100, 37, 4, 16});
  Log log;
};

TEST_F(Textures, RoundTripInBothLayouts) {
  for (const char* layout : {"--raw", "--effort=2"}) {
    EXPECT_EQ(succeed({"ptm-encode", "wall.png", "-o", "wall.ptm", layout})["converted"], 1);
    EXPECT_THAT(run({"ptm-verify", "wall.png", "wall.ptm"}).out, HasSubstr("lossless"));
    for (const char* output : {"back.png", "back.pam"}) {
      succeed({"ptm-decode", "wall.ptm", "-o", output});
      EXPECT_TRUE(read(output) == image);
    }
  }
  expect_refusal({"ptm-decode", "wall.ptm", "-o", "back.ppm"}, {"back.ppm", "alpha"});
}

TEST_F(Textures, EachLevelDecodesFromThePrefixThatInfoNames) {
  succeed({"ptm-encode", "wall.png", "-o", "wall.ptm"});
  const Json info = succeed({"ptm-info", "wall.ptm"});
  EXPECT_EQ(info["bits"], 16);
  ASSERT_EQ(info["levels"].size(), 7);
  Image expected = image;
  for (auto level = info["levels"].rbegin(); level != info["levels"].rend();
       ++level, expected = box_filtered(expected)) {
    folder.write("cut.ptm", read_range(folder / "wall.ptm", {0, level->at("end")}));
    succeed({"ptm-decode", "cut.ptm", "--level", level->at("level").dump(), "-o", "level.png"});
    succeed({"ptm-decode", "wall.ptm", "--bytes", level->at("end").dump(), "-o", "prefix.png"});
    EXPECT_TRUE(read("level.png") == expected && read("prefix.png") == expected) << *level;
  }
  expect_refusal({"ptm-decode", "cut.ptm", "-o", "whole.png"}, {"cut.ptm", "truncated"});
  expect_refusal({"ptm-verify", "cut.ptm"}, {"cut.ptm", "truncated"});
  expect_refusal({"ptm-decode", "wall.ptm", "--level", "7", "-o", "x.png"}, {"levels 0 to 6"});
}

TEST_F(Textures, SpihtMeetsItsRateOrQualityAndIsNeverCalledLossless) {
  EXPECT_EQ(succeed({"ptm-spiht", "wall.png", "--bpp", "1.2", "-o", "wall.spiht"})["bytes"], 555);
  EXPECT_EQ(fs::file_size(folder / "wall.spiht"), 555);
  const double stated =
      succeed({"ptm-spiht", "wall.png", "--psnr", "47", "--raw-bits", "-o", "wall.spiht"})["psnr"];
  succeed({"ptm-decode", "wall.spiht", "-o", "back.png"});
  EXPECT_DOUBLE_EQ(psnr(read("back.png"), image), stated);
  EXPECT_NEAR(stated, 47.05, 0.05);
  EXPECT_THAT(run({"ptm-verify", "wall.png", "wall.spiht"}).out, HasSubstr("lossy, 47.0"));
  folder.write("other.png", encode_png(make_image(image.shape, Picture::photo, 2)));
  expect_refusal({"ptm-verify", "other.png", "wall.spiht"}, {"wall.spiht", "made at 47.0"});
  expect_refusal({"ptm-spiht", "wall.png", "--bpp", "0.01", "-o", "x"},
                 {"wall.png", "header alone"});
  expect_refusal({"ptm-spiht", "wall.png", "--psnr", "98", "-o", "x"},
                 {"wall.png", "reaches only"});
}

TEST_F(Textures, SpihtDecodesFromAnyPrefixAndAtEachLevel) {
  succeed({"ptm-spiht", "wall.png", "-o", "wall.spiht"});
  const Json info = succeed({"ptm-info", "wall.spiht"});
  const Json point = info["curve"][2];
  folder.write("cut.spiht", read_range(folder / "wall.spiht", {0, point["end"]}));
  succeed({"ptm-decode", "cut.spiht", "--bytes", "1M", "-o", "cut.png"});
  EXPECT_NEAR(psnr(read("cut.png"), image), point["psnr"], 0.01);
  expect_refusal({"ptm-decode", "cut.spiht", "-o", "x.png"}, {"truncated"});
  folder.write("cut.spiht", read_range(folder / "wall.spiht", {0, info["levels"][5]["end"]}));
  succeed({"ptm-decode", "cut.spiht", "--level", "1", "-o", "half.png"});
  EXPECT_GT(psnr(read("half.png"), box_filtered(image)), 35);
}

TEST_F(Textures, PipesWork) {
  const Outcome encoded = run({"ptm-encode", "-", "-o", "-"}, encode_png(image));
  const Outcome decoded = run({"ptm-decode", "-", "-o", "-"}, as_bytes(encoded.out));
  EXPECT_TRUE(decode_image(as_bytes(decoded.out), "", log) == image);
}

TEST_F(Textures, VerifyNamesTheFirstDifferingSample) {
  succeed({"ptm-encode", "wall.png", "-o", "wall.ptm"});
  Image other = image;
  other.set_sample(other.index(70, 5, 3), 1);
  folder.write("other.png", encode_png(other));
  expect_refusal({"ptm-verify", "other.png", "wall.ptm"}, {"wall.ptm", "pixel (70, 5) channel 3"});
}

TEST_F(Textures, AFolderIsMirroredAndOneBadFileCostsOnlyItself) {
  folder.write("in/a/wall.png", encode_png(image));
  folder.write("in/a/wall.pam", pam_of(plain_image({7})));
  folder.write("in/broken.png", "\x89PNG");
  folder.write("in/notes.txt", "passed over");
  fs::create_directory_symlink("..", folder / "in/a/loop");
  const Outcome outcome = run({"ptm-encode", "in", "-o", "out", "--json"});
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_EQ(outcome.json()["converted"], 2);
  EXPECT_THAT(outcome.err, HasSubstr("in/broken.png: truncated"));
  expect_refusal({"ptm-verify", "in", "out"}, {"out/broken.png.ptm"});

  fs::remove(folder / "in/broken.png");
  EXPECT_EQ(succeed({"ptm-verify", "in", "out"})["files"].size(), 2);
  folder.write("in/photo.jpg", jpeg_of(make_image({20, 20, 3, 8})));
  succeed({"ptm-spiht", "in/photo.jpg", "-o", "out/"});
  EXPECT_EQ(succeed({"ptm-verify", "in", "out"})["files"].size(), 3);
  succeed({"ptm-decode", "out", "-o", "back"});
  EXPECT_TRUE(read("back/a/wall.png") == image);
  EXPECT_TRUE(read("back/a/wall.pam.png") == plain_image({7}));
}

TEST_F(Textures, AnInputIsNeverReplacedAndOutputsNeverCollide) {
  fs::create_symlink("wall.png", folder / "link.ptm");
  folder.write("other/wall.png", encode_png(image));
  expect_refusal({"ptm-encode", "wall.png", "-o", "./wall.png"}, {"is an input"});
  expect_refusal({"ptm-encode", "wall.png", "-o", "link.ptm"}, {"is an input"});
  expect_refusal({"ptm-encode", "wall.png", "other/wall.png", "-o", "out"}, {"for both"});
}

TEST_F(Textures, AFullDiskLeavesTheEarlierOutput) {
  folder.write("wall.ptm", "earlier");
  expect_refusal({"prlimit", "--fsize=2000", "ptm-encode", "wall.png", "-o", "wall.ptm"},
                 {"wall.ptm", "cannot write"});
}

TEST_F(Textures, OtherFilesAreRefusedByName) {
  folder.write("light.ptm", "PTM_1.2\nPTM_FORMAT_LRGB\n");
  expect_refusal({"ptm-decode", "light.ptm", "-o", "x.png"},
                 {"light.ptm", "Polynomial Texture Map"});
  expect_refusal({"ptm-info", "wall.png"}, {"wall.png", "ordinary image"});
}

}  // namespace
}  // namespace ptm::test
