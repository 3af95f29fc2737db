#include <future>
#include <numeric>

#include "lib/base/random.h"
#include "lib/build/build.h"
#include "lib/client/runs.h"
#include "lib/transport/scene_stream.h"
#include "tests/support/rooms.h"
#include "tests/support/shapes.h"

namespace ptm::test {
namespace {

using ::testing::ElementsAre;

const std::vector<uint64_t> kSizes = {0, 4, 20, 84, 340, 1364};

TEST(Budget, GoesByCoverageAndWhatIsNotNeededFlowsOn) {
  std::vector<TextureClaim> claims(2, {kSizes, 4});
  const auto share = [&](uint64_t budget, double first_ach) {
    return share_out(budget, std::array{VisibleCell{first_ach, {0}}, VisibleCell{0.01, {1}}},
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

TEST(Budget, ByWorthTakesTheBestAndDoesNotSwapForWhatIsBarelyBetter) {
  const std::vector<double> less = {16, 8, 4, 2, 1};
  std::vector<double> more = {24, 12, 6, 3, 1.5};
  const auto share = [&](uint64_t budget, size_t first_has) {
    return share_by_worth(
        budget, std::array{TextureClaim{kSizes, first_has, less}, TextureClaim{kSizes, 0, more}});
  };
  EXPECT_THAT(share(1704, 0), ElementsAre(4, 5));
  EXPECT_THAT(share(1704, 5), ElementsAre(5, 4));
  more = {48, 24, 12, 6, 3};
  EXPECT_THAT(share(1704, 5), ElementsAre(4, 5));
  EXPECT_THAT(share(23, 5), ElementsAre(1, 1));
}

TEST(Cache, DropsOnlyWhatIsWorthClearlyLessAndOnlyIfThatIsEnough) {
  std::vector<uint32_t> dropped;
  Cache cache(40, [&](Item item) {
    dropped.push_back(item.index);
    cache.hold(item, 0);
  });
  const auto item = [](uint32_t index) { return Item{Item::Kind::base, index}; };
  for (uint32_t i = 0; i < 4; ++i) cache.hold(item(i), 10);
  cache.set_ranks({{item(1), 1}});
  cache.set_ranks({{item(2), 1}, {item(3), 2}, {item(9), 3}});
  EXPECT_FALSE(cache.make_room(31, item(9)));
  EXPECT_FALSE(cache.make_room(1, item(8)));
  EXPECT_THAT(dropped, ElementsAre());
  EXPECT_TRUE(cache.make_room(30, item(9)));
  EXPECT_THAT(dropped, ElementsAre(0, 1, 2));
}

TEST(Cache, DetailsThatPushOutTheirOwnBaseGoWithIt) {
  const TempFolder folder;
  RecordingLog log;
  build_scenes({{write_model(folder, "ball.glb", {ball(40, 0.1)})}, folder / "out"}, {.cells = {1}},
               log);
  const Location root = local_location(folder / "out");
  RequestQueue requests;
  SceneFetcher fetcher(requests, root.file);
  Loader loader(requests, root.source, {}, Pace::simulated);
  const auto settle = [&] {
    loader.step(0, [&] { fetcher.begin_step(0); });
    loader.step_through(0, INFINITY, [&](double now) { fetcher.begin_step(now); });
  };
  settle();
  constexpr uint64_t kLimit = 100 << 20;
  Store store(fetcher, kLimit);
  const uint32_t outside = store.map.outside();
  store.geometry.fetch_page(outside);
  settle();
  const scene::PieceEntry entry = *store.geometry.needs({outside}).at(0).entry;
  store.geometry.fetch_bases({&entry, 1});
  settle();
  const size_t levels = store.geometry.piece(entry.piece)->piece.levels.size();
  store.geometry.fetch_details(entry.piece, levels);
  settle();

  // Leave a byte too little for the same details, and only their base to take it from.
  const Item details{Item::Kind::details, entry.piece};
  const Item filler{Item::Kind::texture};
  const uint64_t size = store.cache.size_of(details);
  ASSERT_GT(size, 0);
  store.geometry.drop(details);
  store.cache.hold(filler, kLimit - store.cache.held() - size + 1);
  store.cache.set_ranks({{details, 1}, {filler, kVital}, {{Item::Kind::page, outside}, kVital}});
  store.geometry.fetch_details(entry.piece, levels);
  settle();
  EXPECT_EQ(store.geometry.piece(entry.piece), nullptr);
  EXPECT_EQ(store.cache.size_of(details), 0);
}

TEST(Runs, CrossTheGapsThatCostLessThanARequestOrARoundTrip) {
  const scene::Shelf shelf{{{"a", 0, 1000}, {"b", 0, 2000}}};
  const std::vector<scene::PieceEntry> bases = {
      {0, {0, 10}}, {1, {15, 20}}, {2, {120, 130}}, {3, {990, 1000}}, {4, {1000, 1010}}};
  const auto ends = [&](const RunCosts& costs) {
    std::vector<uint64_t> found;
    for (const ptm::Run& run : join_into_runs(bases, shelf, costs))
      found.push_back(run.back().base.end);
    return found;
  };
  EXPECT_THAT(ends({5}), ElementsAre(20, 130, 1000, 1010));
  EXPECT_THAT(ends({5, 3, 101}), ElementsAre(130, 1000, 1010));
  EXPECT_THAT(ends({5, 3, 99}), ElementsAre(20, 130, 1000, 1010));
  EXPECT_THAT(ends({5000}), ElementsAre(1000, 1010));
}

TEST(LinkMeter, FindsTheLinkBehindOverlappingDownloads) {
  LinkMeter meter;
  meter.add({0, 0.1, 2.1, 1000});
  meter.add({0, 0.1, 2.1, 1000});
  meter.add({5, 5.1, 5.6, 500});
  EXPECT_NEAR(meter.bytes_within(3.1), 3000, 1e-6);
}

/// Three rooms with a window between the first two, built once for each test.
class Streaming : public ::testing::Test {
 protected:
  Streaming() {
    build_scenes({{write_rooms(folder, {Partition::window, Partition::wall}, 256)}, folder / "out"},
                 {.cells = {48}}, log);
  }

  SceneStream& start(Pace pace = Pace::simulated) {
    client = &stream.emplace(root(), options, link, pace).client();
    look_from(1);
    return *stream;
  }
  void look_from(double x, double ahead = 1) {
    client->look(Viewpoint{"", {x, 1.5, 2}, {x + ahead, 1.5, 2}}, {720, 720});
  }
  [[nodiscard]] Location root() const {
    return source ? Location{source, scene::kRootName} : local_location(folder / "out");
  }
  [[nodiscard]] size_t downloaded(uint32_t room) const {
    return client->store()->textures[room].count();
  }

  static constexpr size_t kAllLevels = 9;
  static constexpr size_t kMeanOnly = 1;
  TempFolder folder;
  RecordingLog log;
  ClientOptions options{Policy::paper};
  std::shared_ptr<Source> source;
  SimulatedLink link;
  std::optional<SceneStream> stream;
  SceneClient* client = nullptr;
};

/// Holds each request until the gate opens.
class GatedSource : public Source {
 public:
  GatedSource(const fs::path& folder, std::future<void> gate)
      : inner_(local_location(folder).source), gate_(std::move(gate)) {}

  Reply fetch(const Request& request, const std::stop_token& stop) override {
    std::shared_future(gate_).wait();
    return inner_->fetch(request, stop);
  }
  [[nodiscard]] std::string locate(const std::string& file) const override { return file; }

 private:
  std::shared_ptr<Source> inner_;
  std::shared_future<void> gate_;
};

TEST_F(Streaming, CellsComeBeforeTexturesAndOnlyThoseOfThePvs) {
  link = {5000};
  start();
  for (double time = 0; client->cells_to_draw().empty() || downloaded(0) == kMeanOnly; time += 0.01)
    stream->run_until(time);
  const std::vector<uint32_t> at_first_level = client->cells_to_draw();
  stream->settle();
  EXPECT_EQ(client->cells_to_draw(), at_first_level);
  EXPECT_EQ(client->quality(), 1);
  EXPECT_THAT((std::array{downloaded(0), downloaded(1), downloaded(2)}),
              ElementsAre(kAllLevels, kAllLevels, kMeanOnly));
}

TEST_F(Streaming, BasesThatTwoPagesPutInDifferentOrdersAreRefused) {
  RequestQueue requests;
  SceneFetcher fetcher(requests, scene::kRootName);
  Loader loader(requests, root().source, {}, Pace::simulated);
  while (!fetcher.map()) loader.step(0, [&] { fetcher.begin_step(0); });
  Store store(fetcher, 1 << 20);
  const std::vector<scene::PieceEntry> run = {{2, {12, 15}}, {5, {0, 10}}, {9, {20, 30}}};
  EXPECT_THAT(failure_of([&] { store.geometry.fetch_bases(run); }),
              ::testing::HasSubstr("disagree"));
}

TEST_F(Streaming, ThePapersPolicyFetchesNothingBehindTheCamera) {
  start();
  look_from(1, -1);
  stream->settle();
  EXPECT_THAT((std::array{downloaded(0), downloaded(1)}), ElementsAre(kAllLevels, kMeanOnly));
}

TEST_F(Streaming, NothingArrivesFasterThanTheLink) {
  link = {20'000, 0.1};
  start().run_until(0.099);
  EXPECT_EQ(client->requests().bytes_received(), 0);
  for (int step = 1; step <= 10; ++step) {
    stream->run_until(0.3 * step);
    EXPECT_LE(client->requests().bytes_received(), 6000 * step);
  }
  EXPECT_GT(client->requests().bytes_received(), 25'000);
  EXPECT_NEAR(client->requests().meter().bytes_within(1.1), 20'000, 1000);
}

TEST_F(Streaming, LongDownloadsAndMoreMemoryWaitForRest) {
  options = {.policy = Policy::paper, .memory = 1 << 20, .max_wait = 0.5, .static_after = 30};
  link = {20'000};
  start().run_until(29);
  const TextureLevels& levels = client->store()->textures[0];
  ASSERT_LT(levels.count(), kAllLevels);
  EXPECT_GT(levels.range_for(levels.count() + 1).size(), 10'000);
  stream->run_until(60);
  EXPECT_EQ(client->resident(0).size(), kAllLevels);

  link = {};
  options = {.policy = Policy::paper, .memory = 30'000, .memory_at_rest = 1 << 20};
  start().run_until(0.9);
  EXPECT_EQ(client->resident(0).size(), 7);
  stream->run_until(1.1);
  EXPECT_EQ(client->resident(0).size(), kAllLevels);
  look_from(1.1);
  stream->step(1.2);
  EXPECT_EQ(client->resident(0).size(), 7);
}

TEST_F(Streaming, FarCellsAreThereOnArrivalOnlyIfTheCameraWasHeadingForThem) {
  const auto ready_on_arrival = [&](double first_x) {
    link.latency = 0.02;
    start();
    look_from(first_x);
    stream->run_until(0.5);
    look_from(2.5);
    stream->run_until(1.4);
    look_from(12);
    stream->step(1.4);
    const std::vector<uint32_t> at_once = client->cells_to_draw();
    stream->settle();
    return at_once == client->cells_to_draw();
  };
  EXPECT_TRUE(ready_on_arrival(0.2));
  EXPECT_FALSE(ready_on_arrival(2.6));
}

TEST_F(Streaming, ALargeLevelDoesNotHoldUpTheCellsOfAnotherRoom) {
  options = {.static_after = 0};
  link = {10'000};
  start();
  for (double time = 0; client->cells_to_draw().empty() || downloaded(0) < kAllLevels - 1;
       time += 0.1)
    stream->run_until(time);
  ASSERT_GT(client->store()->textures.bytes_to_ask(0, kAllLevels), 30'000);
  look_from(11);
  stream->run_until(client->now() + 1.5);
  const std::vector<uint32_t> soon = client->cells_to_draw();
  stream->settle();
  EXPECT_EQ(client->cells_to_draw(), soon);
}

TEST_F(Streaming, LeavingARoomFreesItsTextureAndASmallCacheEvictsItsImagesBeforeItsBytes) {
  options.cache = 620'000;
  start().settle();
  ASSERT_EQ(downloaded(0), kAllLevels);
  look_from(11);
  stream->settle();
  EXPECT_EQ(client->resident(0).size(), 0);
  EXPECT_EQ(client->resident(2).size(), kAllLevels);
  EXPECT_LT(client->store()->textures[0].images().size(), kAllLevels);
  EXPECT_EQ(downloaded(0), kAllLevels);
  EXPECT_LE(client->store()->cache.held(), options.cache);
}

TEST_F(Streaming, ACacheTooSmallForTheViewHoldsAndSaysSo) {
  options.cache = 9000;
  start().settle();
  EXPECT_LE(client->store()->cache.held(), options.cache);
  EXPECT_TRUE(client->cache_is_too_small());
}

constexpr std::array kPolicies = {Policy::best, Policy::paper, Policy::distance};

TEST_F(Streaming, TheFirstWholeViewTakesFourRoundTrips) {
  for (const Policy policy : kPolicies) {
    options = {.policy = policy};
    link = {.latency = 1};
    start().run_until(4);
    const std::vector<uint32_t> early = client->cells_to_draw();
    stream->settle();
    EXPECT_EQ(client->cells_to_draw(), early);
    EXPECT_EQ(client->quality(), 1);
  }
}

TEST_F(Streaming, UnderTightLimitsEveryPolicyKeepsToThemAndComesToRest) {
  Random random(1);
  for (int trial = 0; trial < 18; ++trial) {
    options = {.policy = kPolicies[random.below(3)],
               .memory = random.below(500'000),
               .cache = 1000 + random.below(600'000)};
    link = {50'000, 0.05};
    start();
    const auto resident = [&] {
      std::vector<uint64_t> sizes(client->store() ? client->store()->textures.size() : 0);
      for (uint32_t i = 0; i < sizes.size(); ++i)
        sizes[i] = client->store()->textures[i].resident_size(client->resident(i).size());
      return sizes;
    };
    for (int frame = 1; frame <= 12; ++frame) {
      look_from(random.between(0.5, 13.5), random.between(-1, 1));
      stream->run_until(0.5 * frame);
      const std::vector<uint64_t> sizes = resident();
      ASSERT_LE(std::reduce(sizes.begin(), sizes.end()), options.memory) << trial;
      ASSERT_LE(client->store()->cache.held(), options.cache) << trial;
    }
    stream->settle();
    const std::vector<uint64_t> settled = resident();
    for (int frame = 0; frame < 10; ++frame) stream->step(client->now() + 1);
    ASSERT_EQ(resident(), settled) << trial;
    ASSERT_TRUE(client->requests().idle()) << trial;
  }
}

TEST_F(Streaming, AStalledServerDoesNotHoldUpAStep) {
  std::promise<void> gate;
  source = std::make_shared<GatedSource>(folder / "out", gate.get_future());
  start(Pace::real);
  for (int frame = 0; frame < 100; ++frame) stream->poll();
  EXPECT_EQ(client->fetcher().root(), nullptr);
  gate.set_value();
  while (client->quality() < 1) stream->poll();
}

}  // namespace
}  // namespace ptm::test
