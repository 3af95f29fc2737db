#include "tests/bench/measure.h"

#include <fmt/core.h>

#include <chrono>
#include <cmath>
#include <set>

#include "lib/base/files.h"
#include "lib/image/read.h"

namespace ptm::bench {

fs::path folder_in(const char* variable) {
  const char* folder = std::getenv(variable);
  if (folder == nullptr) {
    fmt::print(stderr, "Skipping the rest of this benchmark: {} is not set.\n", variable);
    std::exit(0);
  }
  return folder;
}

std::vector<Sample> load_images(const std::string& folder) {
  Log log;
  std::vector<Sample> samples;
  for (const fs::path& path : std::set<fs::path>(
           fs::directory_iterator(folder_in("PTM_TEST_DATA") / "images" / folder), {})) {
    if (has_image_ending(path))
      samples.push_back({path.filename(), read_file(path), read_image(path, log)});
  }
  return samples;
}

std::vector<double> best_times(std::span<const std::function<void()>> jobs, int rounds) {
  using Clock = std::chrono::steady_clock;
  std::vector<double> best(jobs.size(), INFINITY);
  for (int round = 0; round < rounds; ++round) {
    for (size_t i = 0; i < jobs.size(); ++i) {
      const Clock::time_point start = Clock::now();
      jobs[i]();
      best[i] = std::min(best[i], std::chrono::duration<double>(Clock::now() - start).count());
    }
  }
  return best;
}

}  // namespace ptm::bench
