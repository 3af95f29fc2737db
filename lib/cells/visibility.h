#pragma once

#include "formats/cells/cells.h"
#include "lib/base/log.h"
#include "lib/cells/soup.h"

namespace ptm {

/// Each cell's neighbours and potentially visible set, found by sampling rays. `cells` needs its
/// tree and owners. The result does not depend on the number of threads.
std::vector<CellLinks> find_links(const Soup& soup, const Cells& cells, Log& log);

}  // namespace ptm
