#pragma once

#include <vector>

#include "lib/base/error.h"

namespace ptm {

struct WrittenPage {
  std::vector<fs::path> assets;  ///< Relative to the folder.
  std::vector<fs::path> files;   ///< The page is the last.
};

/// Writes the folder's page and the viewer's files into it. Writes nothing if it has another page.
WrittenPage write_page(const fs::path& folder);

}  // namespace ptm
