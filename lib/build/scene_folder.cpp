#include "lib/build/scene_folder.h"

#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>
#include <set>

#include "formats/scene/map.h"
#include "formats/scene/root.h"
#include "lib/base/descriptor.h"
#include "lib/base/files.h"
#include "lib/batch/rules.h"
#include "lib/inspect/encoded.h"

namespace ptm {
namespace {

bool is_scene_file(const fs::path& entry) {
  constexpr std::array kEndings = {scene::kMapEnding, scene::kPackEnding, kPtmEnding, kSpihtEnding};
  return scene::is_content_name(entry.filename().native()) &&
         std::ranges::count(kEndings, entry.extension().native()) > 0;
}

/// All that a first build can leave behind when it is killed.
bool is_ours(const fs::path& entry) { return is_scene_file(entry) || Staging::is_staging(entry); }

}  // namespace

void check_scene_output(const fs::path& folder) {
  about(folder, [&] {
    if (is_standard_stream(folder)) throw Error("a scene is a folder, and cannot go to stdout");
    if (!fs::exists(folder)) return;
    if (!fs::is_directory(folder)) throw Error("is a file, not a folder");
    if (!is_scene_folder(folder) && !std::all_of(fs::directory_iterator(folder), {}, is_ours)) {
      throw Error("is a folder that ptm-build did not make; choose a new or empty one");
    }
  });
}

SceneFolder::SceneFolder(const fs::path& folder)
    : folder_(folder), staging_(Staging::for_folder(folder)) {}

fs::path SceneFolder::add(const std::string& name, ByteSpan bytes) try {
  const uint64_t hash = content_hash(bytes);
  const std::scoped_lock lock(mutex_);
  if (hashes_.try_emplace(name, hash).second) {
    write_file(staging_.path() / name, bytes);
    size_ += bytes.size();
  }
  return staging_.path() / name;
} catch (const FileError& error) {
  throw FileError(folder_, error.cause());
}

void SceneFolder::remove_stale_files(std::span<const fs::path> keep) const {
  std::set<fs::path> inputs;
  for (const fs::path& input : keep) inputs.insert(fs::weakly_canonical(fs::absolute(input)));
  for (const fs::path& entry : std::vector<fs::path>(fs::directory_iterator(folder_), {})) {
    if (is_scene_file(entry) && !hashes_.contains(entry.filename()) &&
        !inputs.contains(fs::weakly_canonical(fs::absolute(entry))))
      fs::remove(entry);
  }
}

void SceneFolder::commit(ByteSpan root, std::span<const fs::path> keep) {
  check_scene_output(folder_);
  const fs::path staged_root = add(scene::kRootName, root);
  about(folder_, [&] {
    std::error_code taken;
    if (!fs::exists(folder_)) {
      fs::rename(staging_.path(), folder_, taken);
      if (!taken) return;
    }
    // Two builds into one folder would otherwise remove each other's files.
    const Descriptor lock(open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    flock(lock.get(), LOCK_EX);
    for (const auto& [name, hash] : hashes_) {
      // What has not changed keeps its time, for those who copy only what is newer.
      if (name != scene::kRootName &&
          (!is_file(folder_ / name) || content_hash(folder_ / name) != hash))
        fs::rename(staging_.path() / name, folder_ / name);
    }
    fs::rename(staged_root, folder_ / scene::kRootName);
    remove_stale_files(keep);
  });
}

}  // namespace ptm
