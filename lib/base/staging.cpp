#include "lib/base/staging.h"

#include <fmt/core.h>
#include <unistd.h>

#include <charconv>
#include <csignal>
#include <fstream>
#include <mutex>
#include <random>
#include <set>

#include "formats/common/hash.h"

namespace ptm {
namespace {

constexpr std::string_view kStagingStart = ".ptm-";
constexpr std::string_view kStagingEnd = ".tmp";

struct LiveStagings {
  std::mutex mutex;
  std::set<fs::path> paths;
};

/// Never destroyed, since an interrupt may come while the program exits.
LiveStagings& live_stagings() {
  static auto* live = new LiveStagings;
  return *live;
}

/// Shared by the programs whose process numbers mean the same as ours.
const std::string& local_start() {
  static const std::string start = [] {
    std::string boot;
    std::ifstream("/proc/sys/kernel/random/boot_id") >> boot;
    std::error_code no_proc;
    const std::string place = boot + fs::read_symlink("/proc/self/ns/pid", no_proc).string();
    return fmt::format("{}{:08x}-", kStagingStart, checksum(as_bytes(place)));
  }();
  return start;
}

bool is_abandoned(const fs::path& staging) {
  const std::string name = staging.filename();
  if (name.starts_with(local_start())) {
    pid_t owner = 0;
    std::from_chars(name.data() + local_start().size(), name.data() + name.size(), owner);
    return owner > 0 && kill(owner, 0) != 0 && errno == ESRCH;
  }
  std::error_code gone;
  const fs::file_time_type written = fs::last_write_time(staging, gone);
  return !gone && written < fs::file_time_type::clock::now() - std::chrono::days(1);
}

}  // namespace

Staging::Staging(const fs::path& parent, bool make_folder) {
  std::random_device random;
  path_ = parent / fmt::format("{}{}-{:08x}{:08x}{}", local_start(), getpid(), random(), random(),
                               kStagingEnd);
  const fs::path needed = make_folder ? path_ : parent;
  const std::scoped_lock lock(live_stagings().mutex);
  if (!needed.empty()) fs::create_directories(needed);
  live_stagings().paths.insert(path_);
}

Staging Staging::for_file(const fs::path& file) { return {file.parent_path(), false}; }

Staging Staging::for_folder(const fs::path& folder) {
  return about(folder, [&]() -> Staging {
    if (fs::is_directory(folder)) return {folder, true};
    if (fs::exists(folder)) throw Error("is a file, not a folder");
    return {(folder / "").parent_path().parent_path(), true};
  });
}

Staging::~Staging() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
  const std::scoped_lock lock(live_stagings().mutex);
  live_stagings().paths.erase(path_);
}

void Staging::abandon_all() {
  live_stagings().mutex.lock();
  for (const fs::path& path : live_stagings().paths) {
    // Another thread may still be finishing a file in there.
    std::error_code busy;
    for (int tries = 0; tries == 0 || (busy && tries < 10); ++tries) fs::remove_all(path, busy);
  }
}

bool Staging::is_staging(const fs::path& path) {
  const std::string name = path.filename();
  return name.starts_with(kStagingStart) && name.ends_with(kStagingEnd);
}

void Staging::sweep(const fs::path& folder) {
  std::error_code failed;
  for (fs::directory_iterator entry(folder.empty() ? "." : folder, failed);
       !failed && entry != end(entry); entry.increment(failed)) {
    std::error_code not_ours;
    if (is_staging(*entry) && is_abandoned(*entry)) fs::remove_all(*entry, not_ours);
  }
}

}  // namespace ptm
