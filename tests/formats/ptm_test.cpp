#include <hwy/targets.h>
#include <rapidcheck.h>

#include "formats/ptm/decode.h"
#include "formats/ptm/encode.h"
#include "formats/ptm/pyramid.h"
#include "lib/base/parallel.h"
#include "lib/base/random.h"
#include "lib/image/read.h"
#include "tests/formats/any_image.h"
#include "tests/formats/reference_decoder.h"
#include "tests/support/files.h"
#include "tests/support/images.h"

namespace ptm::test {
namespace {

using ::testing::HasSubstr;

std::vector<Image> true_levels(const Image& image) {
  std::vector<Image> levels = {image};
  while (levels.back().shape.pixel_count() > 1) levels.push_back(box_filtered(levels.back()));
  return levels;
}

/// Each level from no more than the prefix that the header names for it.
std::vector<Image> levels_from_prefixes(const Bytes& file) {
  const lossless::Header header = lossless::whole_header(file);
  std::vector<Image> levels;
  for (const Section& level : header.levels) {
    const Bytes prefix = to_bytes(ByteSpan(file).first(level.range.end));
    levels.push_back(lossless::decode(prefix, static_cast<uint32_t>(levels.size())));
  }
  return levels;
}

/// A photograph with a colour for each band of its greys, and a hole of another.
Image made_of_palette(uint32_t side) {
  const Image greys = make_image({side, side / 2, 1, 8});
  const Image palette = make_image({32, 1, 4, 8}, Picture::noise);
  Image image = Image::blank({side, side / 2, 4, 8});
  for (size_t i = 0; i < greys.data.size(); ++i) {
    if (i % side < side * 3 / 4)
      std::copy_n(palette.pixel(greys.data[i] / 8, 0), 4, &image.data[4 * i]);
  }
  return image;
}

Image tiled_with(const Image& one, uint32_t width, uint32_t height) {
  Image many = Image::blank({width, height, 3, 8});
  for (size_t i = 0; i < many.shape.pixel_count(); ++i)
    std::copy_n(one.pixel(i % width % one.shape.width, i / width % one.shape.height), 3,
                &many.data[3 * i]);
  return many;
}

std::vector<Image> varied_images() {
  std::vector<Image> images;
  for (int picture = 0; picture < static_cast<int>(Picture::count); ++picture) {
    for (const ImageShape shape :
         {ImageShape{141, 70, 3, 8}, {90, 67, 4, 16}, {300, 24, 1, 8}, {33, 66, 2, 16}}) {
      images.push_back(make_image(shape, static_cast<Picture>(picture)));
    }
  }
  images.push_back(make_image({600, 120, 4, 8}));
  images.push_back(make_image({40, 1100, 1, 16}));
  images.push_back(make_image({1, 300, 3, 8}, Picture::flat));
  images.push_back(made_of_palette(300));
  images.push_back(tiled_with(make_image({77, 45, 3, 8}), 210, 100));
  // Ramps that wrap around at odd places.
  Image& ramps = images.emplace_back(Image::blank({70, 64, 3, 16}));
  for (uint32_t i = 0; i < ramps.data.size(); ++i)
    ramps.data[i] = static_cast<uint8_t>((i / 6 * (37 + (2 * (i % 6)))) + (i / 1500));
  return images;
}

TEST(Ptm, EveryLevelOfAnyImageIsTheBoxFilter) {
  EXPECT_TRUE(rc::check([] {
    const Image image = any_image(140);
    const Bytes file = lossless::encode(
        image, {*rc::gen::element(false, false, true), *rc::gen::element(0U, 1U, 2U, 3U)});
    const std::vector<Image> expected = true_levels(image);
    RC_ASSERT((levels_from_prefixes(file) == expected) == true);
    RC_ASSERT((reference_decode(file).levels == expected) == true);
    RC_ASSERT((lossless::pyramid(image) == expected) == true);
  }));
}

TEST(Ptm, EverySimdTargetWritesTheSameBytesAndEqualsTheReferenceDecoder) {
  const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  std::set<std::string> features;
  for (const Image& image : varied_images()) {
    for (const uint32_t effort : {0U, 1U}) {
      const Bytes file = lossless::encode(image, {.effort = effort});
      const ReferenceResult reference = reference_decode(file);
      ASSERT_TRUE(reference.levels == true_levels(image));
      EXPECT_EQ(
          lossless::whole_header(file).version,
          reference.features.contains("context") || reference.features.contains("copies") ? 2 : 1);
      features.insert(reference.features.begin(), reference.features.end());
      for (const int64_t target : targets) {
        hwy::SetSupportedTargetsForTest(target);
        EXPECT_TRUE(lossless::encode(image, {.effort = effort}) == file) << hwy::TargetName(target);
        EXPECT_TRUE(levels_from_prefixes(file) == reference.levels) << hwy::TargetName(target);
      }
    }
    hwy::SetSupportedTargetsForTest(0);
  }
  EXPECT_THAT(features, ::testing::UnorderedElementsAre("raw", "predicted", "repeats", "zstd",
                                                        "palette", "differences", "flat", "copy",
                                                        "escape", "plain bits", "several tiles",
                                                        "loose pixels", "context", "copies"));
}

TEST(Ptm, ThreadsDoNotChangeTheBytes) {
  const Image image = make_image({1100, 700, 3, 8});
  const Bytes file = lossless::encode(image, {}, parallel_for);
  EXPECT_TRUE(file == lossless::encode(image));
  EXPECT_TRUE(lossless::decode(file, 0, parallel_for) == image);
}

TEST(Ptm, RawLayoutAddsTheTwelfthThatRemaindersTake) {
  const Image image = make_image({256, 256, 3, 8});
  const auto size = static_cast<double>(lossless::encode(image, {.raw = true}).size());
  EXPECT_NEAR(size / static_cast<double>(image.data.size()), 1 + (1.0 / 12), 0.001);
}

TEST(Ptm, IsNeverLargerThanTheRawLayout) {
  std::vector<Image> images = varied_images();
  for (const uint32_t side : {1U, 2U, 3U, 9U})
    images.push_back(make_image({side, side, 4, 8}, Picture::noise));
  for (const Image& image : images)
    EXPECT_LE(lossless::encode(image).size(), lossless::encode(image, {.raw = true}).size());
}

TEST(Ptm, ChannelsThatSayNothingNewAreNearlyFree) {
  const size_t grey = lossless::encode(make_image({256, 256, 1, 8})).size();
  EXPECT_LT(lossless::encode(make_image({256, 256, 4, 8}, Picture::grey_as_colour)).size(),
            grey + 150);
  EXPECT_LT(lossless::encode(make_image({1024, 1024, 4, 16}, Picture::flat)).size(), 500);
}

TEST(Ptm, ARepeatedPatternCostsLittleMoreThanOneCopy) {
  const Image one = make_image({64, 64, 3, 8});
  EXPECT_LT(lossless::encode(tiled_with(one, 512, 512)).size(), 2 * lossless::encode(one).size());
  // At an odd period the smaller levels repeat only every second time.
  const Image odd = make_image({301, 200, 3, 8}, Picture::noise);
  EXPECT_LT(lossless::encode(tiled_with(odd, 1505, 400)).size(), 2 * lossless::encode(odd).size());
}

TEST(Ptm, FewColoursCostFarLessThanInVersionOne) {
  const Image image = made_of_palette(512);
  const Bytes quick = lossless::encode(image, {.effort = 0});
  EXPECT_EQ(lossless::whole_header(quick).version, 1);
  EXPECT_LT(lossless::encode(image).size(), quick.size() * 3 / 4);
}

TEST(Ptm, EveryCutIsTruncatedAndNeverCorrupt) {
  const Bytes file = lossless::encode(make_image({37, 22, 3, 8}));
  const lossless::Header header = lossless::whole_header(file);
  for (size_t size = 0; size < file.size(); ++size) {
    const ByteSpan prefix = ByteSpan(file).first(size);
    ASSERT_THAT(failure_of([&] { lossless::decode(prefix); }), HasSubstr("truncated")) << size;
    ASSERT_EQ(lossless::read_header(prefix).has_value(), size >= header.levels.back().range.begin);
  }
}

TEST(Ptm, EveryFlippedBitIsNoticed) {
  Bytes file = lossless::encode(make_image({20, 12, 3, 8}));
  for (size_t bit = 0; bit < 8 * file.size(); ++bit) {
    const auto mask = static_cast<uint8_t>(1 << (bit % 8));
    file[bit / 8] ^= mask;
    ASSERT_THROW(lossless::decode(file), FormatError) << bit;
    file[bit / 8] ^= mask;
  }
}

TEST(Ptm, DamageBehindAValidChecksumGivesAnErrorOrAnImageOfTheRightShape) {
  Random random(7);
  size_t refused = 0;
  for (const Image& image : varied_images()) {
    const Bytes file = lossless::encode(image);
    const Index index = read_container(lossless::kFormat, file);
    for (int trial = 0; trial < 40; ++trial) {
      std::vector<SectionContent> sections;
      sections.reserve(index.sections.size());
      for (const Section& section : index.sections)
        sections.push_back({section.tag, to_bytes(section.range.of(file))});
      Bytes& largest = sections.back().bytes;
      largest[random.below(std::min<size_t>(largest.size(), trial % 2 == 0 ? 200 : SIZE_MAX))] =
          static_cast<uint8_t>(random.next());
      try {
        ASSERT_EQ(
            lossless::decode(write_container(lossless::kFormat, index.fields, sections)).shape,
            image.shape);
      } catch (const FormatError&) {
        ++refused;
      }
    }
  }
  EXPECT_GT(refused, 300);
}

TEST(Ptm, AHugeClaimIsRefusedBeforeAnythingIsAllocated) {
  ByteWriter fields;
  write_shape(fields, {65536, 65536, 4, 16});
  EXPECT_THAT(
      failure_of([&] { lossless::decode(write_container(lossless::kFormat, fields.bytes(), {})); }),
      HasSubstr("limit"));
}

TEST(Ptm, RealImagesKeepTheirRatios) {
  SKIP_WITHOUT_TEST_DATA();
  Log log;
  for (const auto& [name, ratio] :
       {std::pair("kodak", 2.58), {"game-textures", 3.48}, {"few-colours", 4.0}}) {
    size_t raw = 0;
    size_t coded = 0;
    for (const fs::path& path :
         std::vector<fs::path>(fs::directory_iterator(test_data() / "images" / name), {})) {
      if (!has_image_ending(path)) continue;
      const Image image = read_image(path, log);
      const Bytes file = lossless::encode(image);
      ASSERT_TRUE(lossless::decode(file) == image) << path;
      EXPECT_LE(file.size(), 2 * fs::file_size(path)) << path;
      raw += image.data.size();
      coded += file.size();
    }
    EXPECT_GE(static_cast<double>(raw) / static_cast<double>(coded), ratio) << name;
  }
}

}  // namespace
}  // namespace ptm::test
