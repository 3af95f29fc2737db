#include <future>

#include "lib/base/random.h"
#include "lib/pipeline/build.h"
#include "lib/stream/client.h"
#include "tests/support/rooms.h"

namespace ptm::test {
namespace {

using ::testing::ElementsAre;

const std::vector<uint64_t> kSizes = {0, 4, 20, 84, 340, 1364};

TEST(Budget, GoesByCoverageAndWhatIsNotNeededFlowsOn) {
  const std::vector<uint32_t> textures = {0, 1};
  const std::span all(textures);
  std::vector<TextureClaim> claims(2, {kSizes, 4});
  const auto share = [&](uint64_t budget, double first_ach) {
    return share_out(
        budget, std::array{VisibleCell{first_ach, all.first(1)}, VisibleCell{0.01, all.last(1)}},
        claims);
  };
  // Only the ratio counts, since hints are renormalised over the cells in view.
  EXPECT_THAT(share(1500, 0.3), ElementsAre(5, 3));
  EXPECT_THAT(share(1500, 0.01), ElementsAre(4, 4));
  claims[0] = {{0, 4, 20}, 2};
  EXPECT_THAT(share(1500, 0.3), ElementsAre(2, 5));
}

TEST(Budget, IsNeverExceededAndComesToRest) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<std::vector<uint32_t>> textures(1 + random.below(6));
    std::vector<VisibleCell> cells;
    for (std::vector<uint32_t>& own : textures) {
      for (uint32_t texture = 0; texture < 8; ++texture) {
        if (random.below(3) == 0) own.push_back(texture);
      }
      cells.push_back({std::pow(0.6, cells.size()), own});
    }
    const uint64_t budget = random.below(6000);
    std::vector<size_t> resident(8);
    std::vector<size_t> before;
    for (int frame = 0; frame < 30; ++frame) {
      std::vector<TextureClaim> claims;
      claims.reserve(resident.size());
      for (const size_t n : resident)
        claims.push_back({{kSizes.data(), kSizes.data() + std::min(n + 2, kSizes.size())}, n});
      before = std::exchange(resident, share_out(budget, cells, claims));
      uint64_t used = 0;
      for (const size_t n : resident) used += kSizes[n];
      ASSERT_LE(used, budget);
    }
    ASSERT_EQ(resident, before) << "trial " << trial;
  }
}

TEST(LinkMeter, FindsTheLinkBehindOverlappingDownloads) {
  LinkMeter meter;
  meter.add({0, 0.1, 2.1, 1000});
  meter.add({0, 0.1, 2.1, 1000});
  meter.add({5, 5.1, 5.6, 500});
  EXPECT_NEAR(meter.time_for(3000), 3.1, 1e-9);
}

/// Three rooms with a window between the first two, built once for each test.
class Streaming : public ::testing::Test {
 protected:
  Streaming() {
    build_scene({write_rooms(folder, {Partition::window, Partition::wall}, 256), folder / "out"},
                {.cells = {48}}, log);
  }

  Client& start(Pace pace = Pace::simulated) {
    client = std::make_unique<Client>(root(), options, pace, log);
    look_from(1);
    return *client;
  }
  void look_from(double x, double ahead = 1) {
    client->look(Viewpoint{"", {x, 1.5, 2}, {x + ahead, 1.5, 2}}, 1);
  }
  [[nodiscard]] Location root() const {
    return source ? Location{source, scene::kRootName} : local_location(folder / "out");
  }
  [[nodiscard]] size_t downloaded(uint32_t room) const {
    return client->store().texture(room).count();
  }

  static constexpr size_t kAllLevels = 9;
  static constexpr size_t kPreviewLevels = 4;
  TempFolder folder;
  RecordingLog log;
  ClientOptions options;
  std::shared_ptr<Source> source;
  std::unique_ptr<Client> client;
};

/// Holds each request until the gate opens.
class GatedSource : public Source {
 public:
  GatedSource(const fs::path& folder, std::future<void> gate)
      : inner_(local_location(folder).source), gate_(std::move(gate)) {}

  Reply fetch(const Request& request) override {
    std::shared_future(gate_).wait();
    return inner_->fetch(request);
  }
  [[nodiscard]] std::string locate(const std::string& file) const override { return file; }

 private:
  std::shared_ptr<Source> inner_;
  std::shared_future<void> gate_;
};

TEST_F(Streaming, CellsComeBeforeTexturesAndOnlyThoseOfThePvs) {
  options.link = {5000};
  start();
  for (double time = 0; client->cells_to_draw().empty() || downloaded(0) == kPreviewLevels;
       time += 0.01)
    client->run_until(time);
  const std::vector<uint32_t> at_first_level = client->cells_to_draw();
  client->settle();
  EXPECT_EQ(client->cells_to_draw(), at_first_level);
  EXPECT_EQ(client->quality(), 1);
  EXPECT_THAT((std::array{downloaded(0), downloaded(1), downloaded(2)}),
              ElementsAre(kAllLevels, kAllLevels, kPreviewLevels));
}

TEST_F(Streaming, WhatIsBehindTheCameraIsNotFetched) {
  start();
  look_from(1, -1);
  client->settle();
  EXPECT_THAT((std::array{downloaded(0), downloaded(1)}), ElementsAre(kAllLevels, kPreviewLevels));
}

TEST_F(Streaming, NothingArrivesFasterThanTheLink) {
  options.link = {20'000, 0.1};
  start().run_until(0.099);
  EXPECT_EQ(client->loader().bytes_received(), 0);
  for (int step = 1; step <= 10; ++step) {
    client->run_until(0.3 * step);
    EXPECT_LE(client->loader().bytes_received(), 6000 * step);
  }
  EXPECT_GT(client->loader().bytes_received(), 25'000);
  EXPECT_NEAR(client->loader().meter().time_for(20'000), 1.1, 0.05);
}

TEST_F(Streaming, LongDownloadsAndMoreMemoryWaitForRest) {
  options = {.memory = 1 << 20, .max_wait = 0.5, .static_after = 30, .link = {20'000}};
  start().run_until(29);
  const TextureLevels& levels = client->store().texture(0);
  ASSERT_LT(levels.count(), kAllLevels);
  EXPECT_GT(levels.next_range().size(), 10'000);
  client->run_until(60);
  EXPECT_EQ(client->resident_levels(0), kAllLevels);

  options = {.memory = 30'000, .memory_at_rest = 1 << 20};
  start().run_until(0.9);
  EXPECT_EQ(client->resident_levels(0), 7);
  client->run_until(1.1);
  EXPECT_EQ(client->resident_levels(0), kAllLevels);
  look_from(1.1);
  client->step(1.2);
  EXPECT_EQ(client->resident_levels(0), 7);
}

TEST_F(Streaming, FarCellsAreThereOnArrivalOnlyIfTheCameraWasHeadingForThem) {
  const auto ready_on_arrival = [&](double first_x) {
    options.link.latency = 0.02;
    start();
    look_from(first_x);
    client->run_until(0.5);
    look_from(2.5);
    client->run_until(1.4);
    look_from(7);
    client->step(1.4);
    const std::vector<uint32_t> at_once = client->cells_to_draw();
    client->settle();
    return at_once == client->cells_to_draw();
  };
  EXPECT_TRUE(ready_on_arrival(0.5));
  EXPECT_FALSE(ready_on_arrival(2.6));
}

TEST_F(Streaming, ALargeLevelDoesNotHoldUpTheCellsOfAnotherRoom) {
  options = {.static_after = 0, .link = {10'000}};
  start();
  for (double time = 0; client->cells_to_draw().empty() || downloaded(0) < kAllLevels - 1;
       time += 0.1)
    client->run_until(time);
  ASSERT_GT(client->store().bytes_to_ask(0), 30'000);
  look_from(11);
  client->run_until(client->now() + 1.5);
  const std::vector<uint32_t> soon = client->cells_to_draw();
  client->settle();
  EXPECT_EQ(client->cells_to_draw(), soon);
}

TEST_F(Streaming, LeavingARoomFreesItsTextureAndASmallCacheEvictsIt) {
  options.cache = 620'000;
  start().settle();
  ASSERT_EQ(downloaded(0), kAllLevels);
  look_from(11);
  client->settle();
  EXPECT_EQ(client->resident_levels(0), 0);
  EXPECT_EQ(client->resident_levels(2), kAllLevels);
  EXPECT_LT(downloaded(0) + downloaded(1), 2 * kAllLevels);
  EXPECT_LE(client->store().held_bytes(), options.cache);
}

TEST_F(Streaming, ACacheTooSmallForTheViewHoldsAndSaysSo) {
  options.cache = 9000;
  start().settle();
  EXPECT_LE(client->store().held_bytes(), options.cache);
  EXPECT_THAT(log.warnings, ::testing::HasSubstr("--cache is too small"));
}

TEST_F(Streaming, AStalledServerDoesNotHoldUpAStep) {
  std::promise<void> gate;
  source = std::make_shared<GatedSource>(folder / "out", gate.get_future());
  start(Pace::real);
  for (int frame = 0; frame < 100; ++frame) client->step(client->loader().clock());
  EXPECT_EQ(client->store().root(), nullptr);
  gate.set_value();
  while (client->quality() < 1) client->step(client->loader().clock());
}

}  // namespace
}  // namespace ptm::test
