#include "lib/batch/batch.h"

#include <fmt/core.h>

#include <numeric>
#include <set>
#include <thread>

#include "lib/base/staging.h"
#include "lib/cli/console.h"
#include "tests/support/files.h"

namespace ptm::test {
namespace {

TEST(Globs, MatchAsInGitignore) {
  struct Case {
    const char* glob;
    const char* name;
    bool matches;
  };
  for (const auto& [glob, name, matches] : std::vector<Case>{{"*.png", "a/b/c.png", true},
                                                             {"*.png", "a/c.jpg", false},
                                                             {"b", "a/b/c.png", true},
                                                             {"b/", "a/b/c.png", true},
                                                             {"b/*", "a/b/c.png", false},
                                                             {"a/*.png", "a/b/c.png", false},
                                                             {"a/**/*.png", "a/c.png", true},
                                                             {"a/**/*.png", "a/b/b/c.png", true},
                                                             {"**/b/*", "a/b/c.png", true},
                                                             {"/c.png", "a/c.png", false},
                                                             {"./a", "a/c.png", true},
                                                             {"c_[0-9]?.*", "c_12.png", true}}) {
    EXPECT_EQ(matches_glob(glob, name), matches) << glob << ' ' << name;
  }
}

TEST(Shards, TakeEachNameOnceAndAboutEqually) {
  std::array<int, 7> counts{};
  for (int i = 0; i < 7000; ++i) {
    int takers = 0;
    for (uint32_t number = 1; number <= counts.size(); ++number) {
      if (!Selection{.shard = {number, 7}}.is_in_shard(fmt::format("wall{}.png", i))) continue;
      ++takers;
      ++counts.at(number - 1);
    }
    ASSERT_EQ(takers, 1);
  }
  for (const int count : counts) EXPECT_NEAR(count, 1000, 120);
}

TEST(Memory, JobsTogetherStayWithinTheLimitAndEachIsDoneOnce) {
  constexpr uint64_t kLimit = 100;
  const std::vector<uint64_t> needs = {10, 60, 5, 70, 45, 250, 51, 50, 1, 99, 20, 30};
  std::mutex mutex;
  std::multiset<uint64_t> running;
  std::vector<int> done(needs.size());
  RecordingLog log;
  const auto job = [&](size_t i, const Allowance& memory, Log& job_log) {
    job_log.warn("w");
    memory.claim(needs[i]);
    std::unique_lock lock(mutex);
    running.insert(needs[i]);
    EXPECT_TRUE(running.size() == 1 || std::reduce(running.begin(), running.end()) <= kLimit);
    lock.unlock();
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
    lock.lock();
    running.erase(needs[i]);
    ++done[i];
  };
  for_each_file(kLimit, needs.size(), job, log);
  EXPECT_THAT(done, ::testing::Each(1));
  EXPECT_EQ(std::ranges::count(log.warnings, 'w'), needs.size());
}

TEST(Stagings, ASweepLeavesThoseThatMayBeInUse) {
  const TempFolder folder;
  const Staging ours = Staging::for_folder(folder.path());
  const fs::path fresh = folder.write(".ptm-0-1-fresh.tmp", "from another machine");
  const fs::path old = folder.write(".ptm-0-1-old.tmp", "from another machine");
  const fs::path other = folder.write(".ptm-notes", "the user's");
  for (const fs::path& path : {old, other, ours.path()})
    fs::last_write_time(path, fs::last_write_time(path) - std::chrono::days(2));
  Staging::sweep(folder.path());
  EXPECT_TRUE(fs::exists(ours.path()) && fs::exists(fresh) && fs::exists(other));
  EXPECT_FALSE(fs::exists(old));
}

TEST(ProgressBar, GivesTheRateAndTheTimeLeft) {
  EXPECT_EQ(cli::progress_line("files", 50, 400, 10),
            "files [###                     ] 50/400, 5.0/s, 1:10 left");
  EXPECT_THAT(cli::progress_line("files", 1, 3, 120), ::testing::EndsWith("0.5/min, 4:00 left"));
}

}  // namespace
}  // namespace ptm::test
