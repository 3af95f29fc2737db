#include "lib/base/random.h"
#include "lib/pack/pack.h"
#include "tests/support/images.h"
#include "tests/support/shapes.h"

namespace ptm::test {
namespace {

/// Falls to 0 over that many batches, and is seldom convex as it is.
std::vector<ErrorSample> random_samples(Random& random, uint64_t batches) {
  std::vector<ErrorSample> samples = {{0, 1}};
  for (uint64_t batch = 1; batch <= batches; ++batch)
    samples.push_back(
        {batch * kBatchSize, batch == batches ? 0 : samples.back().error * random.between(0.7, 1)});
  return samples;
}

TEST(Curve, IsTheLowestMixOfAnyTwoSamples) {
  Random random(1);
  const std::vector<ErrorSample> samples = random_samples(random, 30);
  const ErrorCurve curve(samples);
  for (uint64_t bytes = 7; bytes < 3000; bytes += 70) {
    double lowest = 1;
    for (const ErrorSample& a : samples) {
      for (const ErrorSample& b : samples) {
        if (a.bytes < bytes && bytes < b.bytes)
          lowest = std::min(lowest, std::lerp(a.error, b.error,
                                              static_cast<double>(bytes - a.bytes) /
                                                  static_cast<double>(b.bytes - a.bytes)));
      }
    }
    EXPECT_NEAR(curve.at(bytes), lowest, 1e-12);
  }
}

TEST(Curve, MergedStreamsAreAsGoodAsTheBestDivision) {
  Random random(2);
  const std::array curves = {ErrorCurve(random_samples(random, 25)),
                             ErrorCurve(random_samples(random, 10))};
  const MergedStreams merged(curves);
  for (uint64_t bytes = 0; bytes <= 3500; bytes += kBatchSize) {
    double least = 2;
    for (uint64_t first = 0; first <= bytes; first += kBatchSize)
      least = std::min(least, curves[0].at(first) + curves[1].at(bytes - first));
    EXPECT_NEAR(merged.curve.at(bytes), least, 1e-12);
  }
}

TEST(Allocation, TheBoundarySearchFindsWhatAnExhaustiveOneDoes) {
  for (uint64_t seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const uint64_t mesh_batches = 1 + random.below(60);
    const Measure measure{MeasureKind::paper, random.uniform(),
                          ErrorCurve(random_samples(random, mesh_batches))};
    const ErrorCurve textures(random_samples(random, 1 + random.below(60)));
    const Share sent{kBatchSize * random.below(mesh_batches + 1), kBatchSize * random.below(30)};
    const uint64_t room = kBatchSize * (1 + random.below(40));
    const auto quality = [&](uint64_t mesh, uint64_t texture) {
      return (measure.lambda * (1 - measure.mesh.at(sent.mesh + mesh))) +
             ((1 - measure.lambda) * (1 - textures.at(sent.textures + texture)));
    };
    double best = 0;
    for (uint64_t mesh = 0; mesh <= room; mesh += kBatchSize) {
      for (uint64_t texture = 0; mesh + texture <= room; texture += kBatchSize)
        best = std::max(best, quality(mesh, texture));
    }
    const uint64_t share = best_mesh_share(measure, textures, sent, room);
    EXPECT_NEAR(quality(share, room - share), best, 1e-12) << seed;
  }
}

TEST(Measure, FollowsThePapersEquations) {
  CodedModel model{.materials = {{}}, .areas = {1}, .bounds = {{0, 0, 0}, {6, 8, 0}}};
  model.materials[0].texture(TextureRole::base_color) = TextureUse();
  model.mesh = {.layout = {.extent = {6, 8, 0}},
                .bytes = Bytes(800),
                .steps = {{600, 8, 0}, {700, 10, 30}, {800, 12, 2}},
                .base_steps = 1};
  model.textures = {
      {.file = Bytes(200), .lossless = true, .errors = {{0, 0.5}, {100, 0.1}, {200, 0}}}};
  Log log;
  const Measure measure = measure_model(model, {MeasureKind::paper, 0.3}, log);
  // L^2 is 100, and MSD is 16 with both edges collapsed and 2 with one.
  const double mesh = 1 - (std::log10(1 - 0.02) / std::log10(1 - 0.16));
  const double texture = 1 - (std::log10(1 - 0.1) / std::log10(1 - 0.5));
  const auto quality = [&](uint64_t mesh_bytes, uint64_t texture_bytes) {
    return measure.quality(
        measure.loss(measure.mesh.at(mesh_bytes), measure.texture_loss({&texture_bytes, 1})));
  };
  EXPECT_NEAR(quality(600, 0), 0, 1e-12);
  EXPECT_NEAR(quality(700, 100), (0.3 * mesh) + (0.7 * texture), 1e-12);
  EXPECT_NEAR(quality(800, 200), 1, 1e-12);
}

TEST(Lambda, FollowsWhereTheDetailIsFromAnyViews) {
  const TempFolder folder;
  Log log;
  const fs::path shape =
      write_model(folder, "shape.glb", {ball(40, 0.25)}, {plain_image({200, 150, 100})});
  const fs::path paint =
      write_model(folder, "paint.glb", {ball(12)}, {make_image({128, 128, 3, 8})});
  const fs::path both =
      write_model(folder, "both.glb", {ball(40, 0.25)}, {make_image({128, 128, 3, 8})});
  for (const MeasureKind kind : {MeasureKind::picture, MeasureKind::paper}) {
    const auto lambda = [&](const fs::path& model, uint32_t seed = 0) {
      return estimate_lambda(model, {.measure = {kind, {}, {12, seed, 128}}}, log);
    };
    EXPECT_GT(lambda(shape), 0.8);
    EXPECT_LT(lambda(paint), 0.3);
    const double between = lambda(both);
    EXPECT_TRUE(between > lambda(paint) && between < lambda(shape));
    EXPECT_NEAR(lambda(both, 1), between, 0.05);
    EXPECT_NE(lambda(both, 1), between);
  }
}

}  // namespace
}  // namespace ptm::test
