#include "lib/batch/memory.h"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <vector>

#include "lib/base/parallel.h"

namespace ptm {
namespace {

/// Keeps a job's warnings until it is done, since it may start again. Its stages get no bar.
class HeldLog : public Log {
 public:
  explicit HeldLog(Log& log) : log_(log) {}

  void warn(std::string_view message) override {
    const std::scoped_lock lock(mutex_);
    warnings_.emplace_back(message);
  }
  void detail(std::string_view message) override { log_.detail(message); }
  void release() const {
    for (const std::string& warning : warnings_) log_.warn(warning);
  }

 private:
  Log& log_;
  std::mutex mutex_;
  std::vector<std::string> warnings_;
};

/// The least limit of a control group and those above it. Containers and Slurm set them.
uint64_t group_limit(const std::filesystem::path& root, std::filesystem::path group,
                     const char* file) {
  for (uint64_t least = UINT64_MAX;; group = group.parent_path()) {
    if (uint64_t limit = 0; std::ifstream(root / group / file) >> limit)
      least = std::min(least, limit);
    if (group.empty()) return least;
  }
}

uint64_t usable_memory() {
  auto bytes = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0)
      bytes = std::min<uint64_t>(bytes, limit.rlim_cur);
  }
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::string group = line.substr(line.find('/') + 1);
    if (line.starts_with("0::"))
      bytes = std::min(bytes, group_limit("/sys/fs/cgroup", group, "memory.max"));
    if (line.find(":memory:") != std::string::npos)
      bytes = std::min(bytes, group_limit("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
  }
  return bytes;
}

/// Each thread's heap would otherwise stay as large as its largest job.
void give_back_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace

void for_each_file(std::optional<uint64_t> limit, size_t count, const FileJob& job, Log& log) {
  if (count == 1) {
    job(0, Allowance(), log);
    return;
  }
  Progress progress(log, "files", count);
  const uint64_t bytes = limit ? *limit : usable_memory() / 2;
  // What each is known to need; empty once it is done.
  std::vector<std::optional<uint64_t>> needs(count, 0);
  for (size_t lanes = std::min(thread_count(), count); lanes > 0; lanes /= 2) {
    const uint64_t share = lanes == 1 ? UINT64_MAX : bytes / lanes;
    std::atomic<size_t> next = 0;
    parallel_for(lanes, [&](size_t) {
      for (size_t i = next++; i < count; i = next++) {
        if (!needs[i] || *needs[i] > share) continue;
        try {
          HeldLog held(log);
          job(i, Allowance(share), held);
          held.release();
          needs[i].reset();
          progress.step();
        } catch (const Allowance::Exceeded& exceeded) {
          needs[i] = exceeded.needed;
        }
      }
    });
    give_back_freed_memory();
  }
}

}  // namespace ptm
