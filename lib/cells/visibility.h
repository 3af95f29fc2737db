#pragma once

#include "formats/cells/cells.h"
#include "lib/base/log.h"
#include "lib/cells/rays.h"
#include "lib/cells/soup.h"

namespace ptm {

enum class Thoroughness : uint8_t {
  rough,     ///< Enough to tell which cells are alike.
  thorough,  ///< Enough to draw from.
};

/// Each cell's neighbours and potentially visible set, found by sampling rays. `cells` needs its
/// tree and owners. The result does not depend on the number of threads.
std::vector<CellLinks> find_links(const Soup& soup, const RayCaster& rays, const Cells& cells,
                                  Thoroughness thoroughness, Log& log);

}  // namespace ptm
