#pragma once

#include <optional>
#include <vector>

#include "lib/base/log.h"
#include "lib/import/folder_index.h"
#include "lib/import/lookup.h"

namespace ptm {

/// Finds the files that a model names, however its author's machine spelt them.
class Resolver {
 public:
  Resolver(const fs::path& model, const std::vector<fs::path>& more_folders, FolderIndex& index,
           Log& log);

  /// `base` is the folder that the reference is relative to. Reports each guess, and throws if two
  /// different files fit equally well.
  std::optional<fs::path> find(std::string_view reference, const fs::path& base);

 private:
  std::vector<fs::path> search_by_name(const fs::path& wanted);

  fs::path model_;
  std::vector<fs::path> folders_;
  FolderIndex& index_;
  Log& log_;
};

}  // namespace ptm
