#pragma once

#include "formats/cells/cells.h"
#include "lib/asset/repeats.h"
#include "lib/base/log.h"
#include "lib/cells/soup.h"

namespace ptm {

struct CellOptions {
  std::optional<uint32_t> max_cells;  ///< By default it follows the number of triangles.
};

/// The partition and its visibility, without coverage.
Cells compute_cells(const Soup& soup, std::span<const Repeat> repeats, const glm::dvec3& origin,
                    const CellOptions& options, Log& log);

/// Throws unless the cells were made for this soup.
void check_cells_fit(const Cells& cells, const Soup& soup);

/// How many triangles are in the PVS of a point in the source's coordinates.
size_t triangles_visible_from(const Cells& cells, const glm::dvec3& point);

/// The share of all triangles that a cell's PVS holds, averaged over the cells.
double mean_pvs_fraction(std::span<const CellLinks> links,
                         std::span<const uint32_t> triangle_counts);

}  // namespace ptm
