#include "lib/import/folder_index.h"

#include "lib/base/files.h"
#include "lib/base/text.h"

namespace ptm {

std::vector<fs::path> FolderIndex::within(const fs::path& folder, const fs::path& name) {
  const std::scoped_lock lock(mutex_);
  const auto [known, added] = entries_.try_emplace(folder);
  if (std::error_code unreadable; added) {
    for (const fs::path& entry : fs::directory_iterator(folder.empty() ? "." : folder, unreadable))
      known->second[folded(entry.filename().native())].push_back(entry.filename());
  }
  return known->second[folded(name.native())];
}

std::vector<fs::path> FolderIndex::below(const fs::path& folder, const fs::path& name) {
  // A model may lie in a home folder, which must not be walked whole.
  constexpr size_t kMostFiles = 200'000;
  const std::scoped_lock lock(mutex_);
  const auto [known, added] = trees_.try_emplace(folder);
  if (std::error_code failed; added) {
    fs::recursive_directory_iterator entry(folder, fs::directory_options::skip_permission_denied,
                                           failed);
    for (size_t seen = 0; !failed && entry != end(entry) && seen < kMostFiles;
         entry.increment(failed), ++seen) {
      if (is_file(entry->path()))
        known->second[folded(entry->path().filename().native())].push_back(entry->path());
    }
  }
  return known->second[folded(name.native())];
}

}  // namespace ptm
