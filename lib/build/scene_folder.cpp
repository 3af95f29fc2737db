#include "lib/build/scene_folder.h"

#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>
#include <set>

#include "formats/scene/map.h"
#include "formats/scene/root.h"
#include "lib/base/descriptor.h"
#include "lib/base/files.h"
#include "lib/base/staging.h"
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

void remove_stale_files(const fs::path& folder, const SceneFiles& files,
                        std::span<const fs::path> keep) {
  std::set<fs::path> current;
  for (const scene::NamedFile& file : files.others) current.insert(file.name);
  std::set<fs::path> inputs;
  for (const fs::path& input : keep) inputs.insert(fs::weakly_canonical(fs::absolute(input)));
  for (const fs::path& entry : std::vector<fs::path>(fs::directory_iterator(folder), {})) {
    if (is_scene_file(entry) && !current.contains(entry.filename()) &&
        !inputs.contains(fs::weakly_canonical(fs::absolute(entry))))
      fs::remove(entry);
  }
}

}  // namespace

uint64_t SceneFiles::size() const {
  uint64_t bytes = root.size();
  for (const scene::NamedFile& file : others) bytes += file.bytes.size();
  return bytes;
}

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

void write_scene_folder(const fs::path& folder, const SceneFiles& files,
                        std::span<const fs::path> keep) {
  check_scene_output(folder);
  const Staging staging = Staging::for_folder(folder);
  try {
    for (const scene::NamedFile& file : files.others)
      write_file(staging.path() / file.name, file.bytes);
    write_file(staging.path() / scene::kRootName, files.root);
  } catch (const FileError& error) {
    throw FileError(folder, error.cause());
  }
  about(folder, [&] {
    std::error_code taken;
    if (!fs::exists(folder)) {
      fs::rename(staging.path(), folder, taken);
      if (!taken) return;
    }
    // Two builds into one folder would otherwise remove each other's files.
    const Descriptor lock(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    flock(lock.get(), LOCK_EX);
    for (const auto& [name, bytes] : files.others) {
      // What has not changed keeps its time, for those who copy only what is newer.
      if (!is_file(folder / name) || read_file(folder / name) != bytes)
        fs::rename(staging.path() / name, folder / name);
    }
    fs::rename(staging.path() / scene::kRootName, folder / scene::kRootName);
    remove_stale_files(folder, files, keep);
  });
}

}  // namespace ptm
