#pragma once

#include <vector>

#include "lib/base/error.h"

namespace ptm {

struct Shard {
  uint32_t number = 1;  ///< From 1.
  uint32_t count = 1;
};

/// Which inputs of a batch are wanted. Each goes by its name within the folder that was given, so
/// the answer depends neither on the other inputs nor on where that folder is.
struct Selection {
  std::vector<std::string> include;  ///< Globs. With none, everything is included.
  std::vector<std::string> exclude;
  Shard shard;

  [[nodiscard]] bool passes_globs(const fs::path& name) const;
  [[nodiscard]] bool is_in_shard(const fs::path& name) const;
};

/// As in .gitignore: a glob without a slash matches at any depth, "**" is any number of folders,
/// and what matches a folder matches all within it.
bool matches_glob(const fs::path& glob, const fs::path& name);

}  // namespace ptm
