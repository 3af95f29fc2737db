#include <hwy/targets.h>

#include "lib/base/random.h"
#include "lib/render/context.h"
#include "lib/render/renderer.h"
#include "lib/solid/cached_texturer.h"
#include "lib/solid/materials.h"
#include "tests/support/shapes.h"

namespace ptm::test {
namespace {

using solid::Sample;
using ::testing::HasSubstr;

// The patterns, as plainly as their specification puts them.

double plain_noise(const glm::dvec3& q, uint32_t salt) {
  double sum = 0;
  for (int k = 0; k < 8; ++k) {
    const glm::dvec3 c = glm::floor(q) + glm::dvec3(k & 1, (k >> 1) & 1, k >> 2);
    const glm::uvec3 n = glm::ivec3(c);
    uint32_t h = (n.x * 0x8DA6B343) ^ (n.y * 0xD8163841) ^ (n.z * 0xCB1AB31F) ^ (salt * 0x9E3779B9);
    h = (h ^ (h >> 15)) * 0x2C1B3C6D;
    const glm::dvec3 gradient = glm::dvec3(glm::ivec3(h, h << 10, h << 20)) / 0x1p31;
    const glm::dvec3 u = 1.0 - glm::abs(q - c);
    const glm::dvec3 weight = u * u * (3.0 - (2.0 * u));
    sum += glm::dot(gradient, q - c) * weight.x * weight.y * weight.z;
  }
  return sum;
}

double plain_vein(double phase, double width, double blur) {
  const double wide = std::min(width + blur, 1.0);
  const double sharp =
      std::pow(std::max(1 - (std::abs((2 * glm::fract(phase)) - 1) / wide), 0.0), 2) * width / wide;
  return sharp + (std::clamp((2 * (width + blur)) - 2, 0.0, 1.0) * ((width / 3) - sharp));
}

double plain_mix(const Solid& solid, const glm::dvec3& p, double w) {
  constexpr std::array<std::array<double, 5>, 3> kRows = {
      {{10, 1, 1, 0.55, -0.6}, {9, 1, 0.12, 0.4, -0.92}, {6, 8, 1, 0.75, -0.5}}};
  const auto [octaves, first, stretch, a_base, b_base] =
      kRows.at(static_cast<size_t>(solid.pattern));
  double a = 0;
  double b = 0;
  for (uint32_t i = 0; i < octaves; ++i) {
    const double f = first * std::exp2(i);
    const double n =
        plain_noise((f * p * glm::dvec3(1, stretch, 1)) + (0.37 * (i + 1)), (solid.seed * 16) + i) *
        std::clamp(2 - (4 * f * w), 0.0, 1.0);
    a += n * std::pow(a_base, i);
    b += n * std::pow(b_base, i);
  }
  if (solid.pattern == Pattern::granite) return 0.42 + (0.7 * a) + (0.2 * b);
  if (solid.pattern == Pattern::wood)
    return 0.2 + (0.25 * b) +
           (0.7 * plain_vein((5 * std::hypot(p.x, p.z)) + (2.5 * a), 0.7, 20 * w));
  return 0.06 + (0.12 * b) +
         (0.75 * plain_vein(glm::dot(p, {0.6, 0.9, 0.3}) + (1.5 * a), 0.3, 8 * w)) +
         (0.3 * plain_vein(glm::dot(p, {-1.1, 0.8, 1.7}) + (2 * b), 0.14, 12 * w));
}

constexpr size_t kScattered = 1003;

/// With widths from 2^-11 to 2, and kSlack to spare.
std::vector<Sample> scattered_samples() {
  Random random(1);
  std::vector<Sample> samples(kScattered + solid::kSlack);
  for (Sample& sample : samples) {
    sample = {random.in_ball() * 5.0, static_cast<uint16_t>(random.below(4)),
              Sample::footprint_for(static_cast<float>(std::exp2(random.between(-11, 1))))};
  }
  return samples;
}

double width_of(const Sample& sample) {
  return std::bit_cast<float>(uint32_t{sample.footprint} << 16);
}

/// With each sample taken to where `place` says.
void expect_plain_mixes(solid::Texturer& texturer,
                        const std::function<glm::dvec4(const Sample&)>& place) {
  std::vector<Material> materials;
  for (const Pattern pattern : {Pattern::marble, Pattern::wood, Pattern::granite})
    materials.push_back({.solid = Solid{.pattern = pattern, .seed = 4'000'000'000}});
  const std::vector<Sample> samples = scattered_samples();
  Bytes mixes(samples.size(), UINT8_MAX);
  texturer.texture({{samples.data(), kScattered}, {mixes.data(), kScattered}, 17}, materials);
  for (size_t i = 0; i < mixes.size(); ++i) {
    const glm::dvec4 p = place(samples[i]);
    const double expected =
        i >= kScattered || samples[i].solid == Sample::kNone
            ? UINT8_MAX
            : 254 *
                  std::clamp(plain_mix(*materials[samples[i].solid - 1U].solid, p, p.w), 0.0, 1.0);
    ASSERT_NEAR(mixes[i], expected, 1) << i;
  }
}

/// The middle of its voxel, with the width that this stands for.
glm::dvec4 voxel_at(const Sample& sample, int finest_level) {
  const double size =
      std::exp2(std::max<double>(std::floor(std::log2(width_of(sample))), 2 - finest_level));
  return {(glm::floor(glm::dvec3(sample.position) / size) + 0.5) * size, 1.414 * size};
}

TEST(Solids, EverySimdTargetGivesTheSpecifiedPatternsDirectlyAndFromTheCache) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    solid::DirectTexturer direct;
    expect_plain_mixes(direct, [](const Sample& s) { return glm::dvec4(s.position, width_of(s)); });
    solid::CachedTexturer cache(UINT64_MAX);
    EXPECT_EQ(cache.bytes(), 0);
    for (int round = 0; round < 2; ++round)
      expect_plain_mixes(cache, [](const Sample& s) { return voxel_at(s, solid::kFinestLevel); });
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Solids, AtTheBoundTheFinestLevelGoes) {
  int finest = solid::kFinestLevel;
  for (const uint64_t memory : {500'000U, 200'000U, 60'000U}) {
    solid::CachedTexturer cache(memory);
    expect_plain_mixes(cache, [&](const Sample& s) { return voxel_at(s, cache.finest_level()); });
    EXPECT_LE(cache.bytes(), memory);
    EXPECT_LT(cache.finest_level(), std::exchange(finest, cache.finest_level()));
  }
  solid::CachedTexturer none(100);
  expect_plain_mixes(none, [](const Sample& s) { return glm::dvec4(s.position, width_of(s)); });
  EXPECT_EQ(none.bytes(), 0);
}

TEST(Solids, AnAssignmentIsReadFromItsEnd) {
  const solid::Assignment read =
      solid::parse_assignment("a=b, c=wood,seed=7,colors=#ff0000:000080,scale=2.5");
  EXPECT_EQ(read.material, "a=b, c");
  EXPECT_TRUE(read.pattern == Pattern::wood && read.seed == 7 && read.scale == 2.5F);
  EXPECT_EQ(read.colours.value()[0], glm::vec3(1, 0, 0));
  EXPECT_NEAR(read.colours.value()[1].b, 0.2159, 1e-4);
  for (const auto& [text, cause] : std::map<std::string, std::string>{
           {"a=jade", "no pattern 'jade', only marble, wood and granite"},
           {"a=wood,size=2", "the settings are"},
           {"a=wood,scale=nan", "scale must be"},
           {"a=wood,colors=ff0000", "colors must be"},
           {"a=wood,seed=-1", "seed must be"}})
    EXPECT_THAT(failure_of([&] { solid::parse_assignment(text); }), HasSubstr(cause));
}

/// Material 0 is marble, 1 red, and 2 green glass. The camera looks down -Z at the origin.
class SolidPictures : public ::testing::Test {
 protected:
  Image draw(const std::vector<Mesh>& meshes, const glm::dvec3& eye = {0, 0, 4},
             uint32_t side = 96) {
    Renderer renderer(materials, 0, options);
    const PlacedMeshes placed{std::make_shared<const std::vector<Mesh>>(meshes)};
    const gl::Target target = make_picture_target(glm::uvec2(side));
    renderer.draw(target, Camera({"", eye, {eye.x, eye.y, 0}, 40}, glm::dvec3(0), 1, 10),
                  {&placed, 1});
    return read_picture(target);
  }
  static Mesh card(uint32_t material, double left, double right, double z, double reach = 2) {
    Mesh mesh = quad_grid(1, 1, [&](glm::dvec2 uv) {
      return glm::dvec3(glm::mix(left, right, uv.x), glm::mix(-reach, reach, uv.y), z);
    });
    mesh.material = material;
    return mesh;
  }
  static glm::ivec3 at(const Image& image, size_t x, size_t y) {
    return {image.pixel(x, y)[0], image.pixel(x, y)[1], image.pixel(x, y)[2]};
  }

  HeadlessContext context;
  std::vector<Material> materials = {
      {.double_sided = true,
       .solid = Solid{.scale = 0.7F, .ground = glm::vec3(0.9F), .grain = glm::vec3(0.05F)}},
      {.base_color = {1, 0, 0, 1}, .double_sided = true},
      {.base_color = {0, 1, 0, 0.5F}, .alpha_mode = AlphaMode::blend, .double_sided = true}};
  RenderOptions options{Lighting::unlit,
                        [] { return std::make_shared<solid::CachedTexturer>(UINT64_MAX); }};
};

TEST_F(SolidPictures, EachPixelHasThePatternAtItsPlaceAndTheCacheIsClose) {
  const Image cached = draw({card(0, -2, 2, 0)});
  options.make_texturer = nullptr;
  const Image direct = draw({card(0, -2, 2, 0)});
  EXPECT_GT(psnr(direct, cached), 35);
  const double pixel = 8 * std::tan(20 * M_PI / 180) / 96;
  for (size_t i = 0; i < 96; ++i) {
    const size_t row = i / 2;
    const glm::dvec3 p = (glm::dvec3(i, 95 - row, 47.5) - 47.5) * pixel;
    const double mix = std::clamp(plain_mix(*materials[0].solid, p / 0.7, pixel / 0.7), 0.0, 1.0);
    EXPECT_NEAR(at(direct, i, row).r,
                255 * srgb_from_linear(static_cast<float>(0.9 - (0.85 * mix))), 2);
  }
}

TEST_F(SolidPictures, SolidAndOrdinarySurfacesHideOneAnother) {
  const Image alone = draw({ball(24)});
  const Image all =
      draw({card(1, -2, -0.3, 1.5), ball(24), card(1, -3, 3, -1.5, 3), card(2, 0.3, 2, 1.5)});
  EXPECT_EQ(at(all, 25, 48), glm::ivec3(255, 0, 0));
  EXPECT_EQ(at(all, 48, 2), glm::ivec3(255, 0, 0));
  EXPECT_EQ(at(all, 48, 48), at(alone, 48, 48));
  EXPECT_NEAR(linear_from_srgb(static_cast<float>(at(all, 70, 48).b) / 255),
              linear_from_srgb(static_cast<float>(at(alone, 70, 48).b) / 255) / 2, 0.01);
}

TEST_F(SolidPictures, ACutShowsTheInsideOfWhatIsClosedAndOnlyThere) {
  const Image slice = draw({card(0, -2, 2, 0.01)});
  options.clip = {0, 0, -1, 0.01};
  const Image cut = draw({ball(32), card(1, -3, 3, 2), card(1, -0.2, 0.2, -0.3, 0.2)});
  for (size_t x = 0; x < 96; ++x) {
    const double from_centre = std::abs(static_cast<double>(x) - 47.5);
    if (from_centre < 31) {
      EXPECT_NEAR(at(cut, x, 48).g, at(slice, x, 48).g, 6) << x;
    }
    if (from_centre > 35) {
      EXPECT_EQ(at(cut, x, 48), glm::ivec3(0)) << x;
    }
  }
}

TEST_F(SolidPictures, FromAfarItDoesNotShimmer) {
  // Half a pixel to the side, with about one vein in each pixel.
  const Mesh wall = card(0, -99, 99, 0, 99);
  EXPECT_GT(psnr(draw({wall}, {0, 0, 60}), draw({wall}, {0.22, 0, 60})), 40);
  options.make_texturer = [] {
    return std::make_shared<solid::CachedTexturer>(UINT64_MAX, solid::LevelRange{9, 9});
  };
  EXPECT_LT(psnr(draw({wall}, {0, 0, 60}), draw({wall}, {0.22, 0, 60})), 25);
}

}  // namespace
}  // namespace ptm::test
