#pragma once

#include <map>
#include <mutex>
#include <vector>

#include "lib/base/error.h"

namespace ptm {

/// Finds files by name, however that is spelt. Lists each folder once, so that the models of a
/// batch can share it. For any number of threads.
class FolderIndex {
 public:
  /// The names of those of its entries.
  std::vector<fs::path> within(const fs::path& folder, const fs::path& name);
  /// The paths of those files, at any depth.
  std::vector<fs::path> below(const fs::path& folder, const fs::path& name);

 private:
  /// By folded name.
  using Listing = std::map<std::string, std::vector<fs::path>>;

  std::mutex mutex_;
  std::map<fs::path, Listing> entries_;
  std::map<fs::path, Listing> trees_;
};

}  // namespace ptm
