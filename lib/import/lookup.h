#pragma once

#include <functional>
#include <optional>
#include <string>

#include "lib/base/files.h"

namespace ptm {

/// One search for a file, on whose answer an import depends.
struct Lookup {
  std::string reference;
  fs::path base;
  bool exact = false;  ///< Only `base / reference` would do. Otherwise the Resolver searched.
  std::optional<fs::path> found;
};

/// Is told of each lookup, where possible before the file is read.
using LookupObserver = std::function<void(const Lookup&)>;

/// The lookup that takes this very path.
inline Lookup exact_lookup(const fs::path& path) {
  return {path.filename(), path.parent_path(), true,
          is_file(path) ? std::optional(path) : std::nullopt};
}

}  // namespace ptm
