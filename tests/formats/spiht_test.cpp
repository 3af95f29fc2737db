#include <hwy/targets.h>
#include <rapidcheck.h>

#include "formats/spiht/decode.h"
#include "formats/spiht/encode.h"
#include "formats/spiht/v1/contexts.h"
#include "formats/spiht/v1/encoder.h"
#include "formats/texture/texture.h"
#include "lib/base/random.h"
#include "lib/image/read.h"
#include "lib/import/import.h"
#include "tests/formats/any_image.h"
#include "tests/formats/reference_decoder.h"
#include "tests/support/files.h"
#include "tests/support/images.h"

namespace ptm::test {
namespace {

size_t header_size(const Bytes& file) {
  return spiht::whole_header(file).pieces.front().range.begin;
}

void check_some_prefix(const Bytes& file, const ImageShape& shape) {
  const size_t size = *rc::gen::resize(100, rc::gen::inRange(header_size(file), file.size() + 1));
  for (const uint32_t level :
       {0U, *rc::gen::resize(100, rc::gen::inRange(0U, shape.level_count()))})
    RC_ASSERT((spiht::decode(ByteSpan(file).first(size), level) ==
               reference_decode_spiht(file, size, level)) == true);
}

spiht::Emphasis any_emphasis(const ImageShape& shape) {
  Random random(*rc::gen::arbitrary<uint32_t>());
  const auto weight = [&] { return std::exp2(static_cast<double>(random.below(20)) - 12); };
  spiht::Emphasis emphasis;
  emphasis.depths.resize(random.below(8));
  emphasis.cells.resize(spiht::Emphasis::cell_counts(shape).area() * random.below(2));
  std::ranges::generate(emphasis.channels, weight);
  std::ranges::generate(emphasis.depths, weight);
  std::ranges::generate(emphasis.cells, weight);
  return emphasis;
}

TEST(Spiht, AnyPrefixOfAnyImageEqualsTheReferenceDecoderAndTheEndIsNearlyExact) {
  EXPECT_TRUE(rc::check([] {
    const Image image = any_image(48);
    spiht::Purpose purpose;
    if (*rc::gen::arbitrary<bool>()) purpose.emphasis = any_emphasis(image.shape);
    const Bytes file =
        spiht::encode(image, {.raw_bits = *rc::gen::arbitrary<bool>()}, purpose).file;
    RC_ASSERT(psnr(spiht::decode(file), image) > 70);
    check_some_prefix(file, image.shape);
  }));
}

TEST(Spiht, AnyPrefixOfVersion1EqualsTheReferenceDecoder) {
  EXPECT_TRUE(rc::check([] {
    const Image image = any_image(32);
    const auto [coding, stream] = spiht::v1::encode(image, 0, SIZE_MAX);
    const Bytes file =
        spiht::write_file(coding, stream, std::vector(image.shape.level_count(), stream.size()),
                          std::vector(spiht::curve_lengths(stream.size()).size(), 0.0));
    RC_ASSERT(psnr(spiht::decode(file), image) > 70);
    check_some_prefix(file, image.shape);
  }));
}

TEST(Spiht, EmphasisChangesWhatComesFirstButNotTheEnd) {
  const Image image = make_image({128, 128, 3, 8}, Picture::noise);
  UsedSamples left_green{Bytes(image.shape.pixel_count()), 0b010};
  for (size_t i = 0; i < left_green.pixels.size(); ++i) left_green.pixels[i] = i % 128 < 56 ? 1 : 0;
  Image plain = image;
  for (size_t i = 0; i < plain.data.size(); ++i)
    plain.data[i] =
        i % 3 == 1 ? plain.data[i] : static_cast<uint8_t>(plain.data[i] / (2 + (i % 3)));
  spiht::Purpose purpose{.emphasis = {.channels = {0.01, 1, 0.01}}};
  for (size_t cell = 0; cell < 16; ++cell)
    purpose.emphasis.cells.push_back(cell % 4 < 2 ? 2 : 0.01);
  const spiht::Encoded even = spiht::encode(plain, {.psnr = 40});
  const spiht::Encoded led = spiht::encode(plain, {.psnr = 40}, purpose);
  const size_t early = even.file.size() / 5;
  EXPECT_GT(psnr(plain, spiht::decode(led.file, 0, early), left_green),
            psnr(plain, spiht::decode(even.file, 0, early), left_green) + 10);
  EXPECT_NEAR(psnr(plain, spiht::decode(led.file)), 40.1, 0.1);
  EXPECT_NEAR(static_cast<double>(led.file.size()) / static_cast<double>(even.file.size()), 1,
              0.03);

  // With too few bytes for that, all of it gets coarser.
  const Image small =
      spiht::decode(spiht::encode(plain, {.psnr = 40, .size = 3 * early}, purpose).file);
  EXPECT_GT(psnr(plain, small), psnr(plain, spiht::decode(led.file, 0, 3 * early)) + 3);
}

TEST(Spiht, TheLossesAreThePicturesErrors) {
  const Image image = make_image({150, 110, 3, 8});
  const spiht::Encoded encoded = spiht::encode(image, {.psnr = 38});
  for (size_t i = encoded.losses.size() / 4; i < encoded.losses.size(); i += 40) {
    const auto [end, error] = encoded.losses[i];
    EXPECT_NEAR(-10 * std::log10(error), psnr(spiht::decode(encoded.file, 0, end), image), 1)
        << end;
  }
}

TEST(Spiht, UnitNormalsGetTheirZFromXAndY) {
  for (const uint32_t bits : {8U, 16U}) {
    Image normals = Image::blank({64, 48, 3, bits});
    Image flat = normals;
    for (uint32_t i = 0; i < normals.shape.pixel_count(); ++i) {
      const glm::dvec3 normal =
          glm::normalize(glm::dvec3(std::sin(i % 64 / 5.0), std::cos(i / 400.0), 0.8));
      const glm::uvec3 samples =
          glm::round((normal + 1.0) / 2.0 * static_cast<double>(normals.shape.max_value()));
      for (int c = 0; c < 3; ++c) normals.set_sample((3 * i) + c, samples[c]);
      for (int c = 0; c < 2; ++c) flat.set_sample((3 * i) + c, samples[c]);
    }
    const Bytes file =
        spiht::encode(flat, {.psnr = 56}, {UsedSamples{.channels = 0b011}, true}).file;
    EXPECT_GT(psnr(normals, spiht::decode(file), UsedSamples{.channels = 0b100}), 50);
    EXPECT_TRUE(spiht::decode(file) == reference_decode_spiht(file, file.size(), 0));
  }
}

TEST(Spiht, ASetWithTheLargestNeighboursHasTheLastClassOfContext) {
  spiht::Band band{};
  band.grid.stride = 8;
  spiht::v1::Contexts contexts;
  contexts.begin_plane(0);
  const auto context_among = [&](uint8_t length) {
    const Bytes marks(64, length | spiht::v1::Marks::kDescendants);
    return &contexts.for_set(band, &marks[27], band, &marks[27], spiht::v1::Marks::kDescendants,
                             spiht::v1::Origin::first);
  };
  // Sums of 136, 96 and 24.
  EXPECT_EQ(context_among(5), context_among(4));
  EXPECT_NE(context_among(5), context_among(1));
}

TEST(Spiht, EverySimdTargetWritesTheSameBytesAndEqualsTheReferenceDecoder) {
  const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  for (const ImageShape shape : {ImageShape{141, 70, 4, 8}, {67, 130, 1, 16}}) {
    const Image image = make_image(shape);
    const Bytes file = spiht::encode(image, {.psnr = 42}).file;
    const Image expected = reference_decode_spiht(file, file.size(), 0);
    for (const int64_t target : targets) {
      hwy::SetSupportedTargetsForTest(target);
      EXPECT_TRUE(spiht::encode(image, {.psnr = 42}).file == file) << hwy::TargetName(target);
      EXPECT_TRUE(spiht::decode(file) == expected) << hwy::TargetName(target);
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

TEST(Spiht, QualityRisesWithLengthAlongTheCurveInTheHeader) {
  const Image image = make_image({150, 110, 3, 8});
  const Bytes file = spiht::encode(image, {.psnr = 50}).file;
  double before = 0;
  for (size_t size = header_size(file); size <= file.size(); size += 40 + (size / 8)) {
    const double now = psnr(spiht::decode(file, 0, size), image);
    EXPECT_GT(now, before) << size;
    before = now;
  }
  const std::vector<spiht::CurvePoint> curve = spiht::whole_header(file).curve;
  EXPECT_GT(curve.size(), 5);
  for (const auto [end, stated] : curve)
    EXPECT_NEAR(psnr(spiht::decode(file, 0, end), image), stated, 0.01);
}

TEST(Spiht, SizesAreMetToTheByteAndQualitiesReached) {
  const Image image = make_image({90, 70, 3, 8});
  for (uint64_t size = 60; size < 3000; size += 1 + (size / 40)) {
    ASSERT_EQ(spiht::encode(image, {.size = size, .raw_bits = size % 2 == 0}).file.size(), size);
  }
  for (const Picture picture : {Picture::photo, Picture::extremes, Picture::noise}) {
    const Image source = make_image({90, 70, 3, 8}, picture);
    for (const double target : {32, 41, 52, 70}) {
      const double reached =
          psnr(spiht::decode(spiht::encode(source, {.psnr = target}).file), source);
      EXPECT_GE(reached, target);
      EXPECT_LT(reached, target + (target > 60 ? 2 : 0.2));
    }
  }
}

TEST(Spiht, FeedingByteByByteGivesTheSamePicture) {
  for (const bool raw_bits : {false, true}) {
    const Bytes file =
        spiht::encode(make_image({50, 45, 3, 8}), {.psnr = 48, .raw_bits = raw_bits}).file;
    const auto decoder = spiht::Decoder::open(spiht::whole_header(file).coding);
    for (size_t i = header_size(file); i < file.size(); ++i) decoder->feed({&file[i], 1});
    EXPECT_TRUE(decoder->image() == spiht::decode(file));
  }
}

TEST(Spiht, EachLevelsPrefixGivesNearlyItsBoxFilterAndSomeOfTheFinerOnes) {
  std::vector<Image> truth = {make_image({301, 200, 3, 8})};
  while (truth.back().shape.pixel_count() > 1) truth.push_back(box_filtered(truth.back()));
  const Bytes file = spiht::encode(truth[0], {.psnr = 44}).file;
  for (auto level = static_cast<uint32_t>(truth.size()); level-- > 0;) {
    const uint64_t end = texture_layout(file).level_ends[level];
    const uint32_t shown = lossy_level_shown(truth[0].shape, level, end);
    ASSERT_LT(shown, std::max(level, 1U));
    const ByteSpan prefix = ByteSpan(file).first(end);
    EXPECT_TRUE(*decode_mip_chain(prefix, shown).back() == spiht::decode(file, shown, end));
    EXPECT_GT(psnr(*decode_mip_chain(prefix, level).back(), truth[level]), level <= 3 ? 36 : 20);
    EXPECT_GT(psnr(decode_texture(file, level), truth[level]), level <= 3 ? 34 : 20) << level;
  }
  EXPECT_LT(texture_layout(file).level_ends[2], file.size() / 2);
}

TEST(Spiht, PlainChannelsAreExactAtAnyLength) {
  const Image image = make_image({64, 64, 4, 8}, Picture::grey_as_colour);
  const Image decoded = spiht::decode(spiht::encode(image, {.size = 150}).file);
  for (size_t i = 0; i < decoded.data.size(); i += 4) {
    ASSERT_THAT(ByteSpan(decoded.data).subspan(i, 4),
                ::testing::ElementsAre(decoded.data[i], decoded.data[i], decoded.data[i], 255));
  }
}

TEST(Spiht, AnyBytesDecodeToAPictureButDamageFailsItsChecksum) {
  Bytes file = spiht::encode(make_image({40, 30, 3, 8}), {.psnr = 40}).file;
  spiht::Coding coding = spiht::whole_header(file).coding;
  Random random(1);
  for (uint8_t planes = 0; planes <= 51; ++planes) {
    coding.planes = planes;
    coding.version = planes <= 30 && planes % 3 == 0 ? 1 : 2;
    coding.raw_bits = planes % 5 == 0;
    if (planes > 20)
      coding.leads = {{7, 0, 3}, {0, 2, 7, 7, 1}, static_cast<uint8_t>(planes % 9), 4};
    Bytes junk(3000, planes % 2 == 0 ? 0 : 0xFF);
    for (uint8_t& byte : std::span(junk).subspan(random.below(junk.size())))
      byte = static_cast<uint8_t>(random.next());
    const auto decoder = spiht::Decoder::open(coding);
    decoder->feed(junk);
    ASSERT_EQ(decoder->image().shape, coding.shape);
  }
  for (uint8_t& byte : file) {
    byte ^= 0x10;
    ASSERT_THROW(decode_texture(file), FormatError);
    byte ^= 0x10;
  }
}

TEST(Spiht, ClassicImagesKeepTheirQuality) {
  SKIP_WITHOUT_TEST_DATA();
  Log log;
  for (const auto& [name, at_half_a_bit] :
       {std::pair("goldhill", 33.15), {"barbara", 31.8}, {"boat", 33.25}}) {
    const Image image =
        read_image(test_data() / "images/classic" / (std::string(name) + ".pgm"), log);
    EXPECT_GE(spiht::encode(image, {.size = 16384}).psnr, at_half_a_bit) << name;
  }
}

TEST(Spiht, SponzasFoliageKeepsItsShape) {
  SKIP_WITHOUT_TEST_DATA();
  Log log;
  const Scene scene = import_scene(test_data() / "scenes/sponza/Sponza.gltf", {}, log);
  size_t checked = 0;
  for (const Material& material : scene.materials) {
    if (material.alpha_mode != AlphaMode::mask) continue;
    const Image image = decode_image(
        scene.textures[material.texture(TextureRole::base_color)->texture].file, "", log);
    const Image decoded = spiht::decode(spiht::encode(image, {.psnr = spiht::kDefaultPsnr}).file);
    size_t crossed = 0;
    for (size_t i = 3; i < image.data.size(); i += 4)
      crossed += (image.data[i] < 128) != (decoded.data[i] < 128) ? 1U : 0U;
    const double share =
        static_cast<double>(crossed) / static_cast<double>(image.shape.pixel_count());
    std::cout << material.name << ": " << 100 * share << "% of texels cross the cut-off\n";
    EXPECT_LT(share, 0.005);
    ++checked;
  }
  EXPECT_EQ(checked, 3);
}

}  // namespace
}  // namespace ptm::test
