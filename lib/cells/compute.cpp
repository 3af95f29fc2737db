#include "lib/cells/compute.h"

#include <algorithm>
#include <numeric>

#include "lib/base/error.h"
#include "lib/cells/partition.h"
#include "lib/cells/visibility.h"

namespace ptm {
namespace {

/// Few triangles can still make many rooms. Many make each cell's coverage costly to sample.
uint32_t default_max_cells(size_t triangles) {
  return static_cast<uint32_t>(std::clamp<size_t>(triangles / 8, 32, 1024));
}

}  // namespace

Cells compute_cells(const Soup& soup, const glm::dvec3& origin, const CellOptions& options,
                    Log& log) {
  Cells cells{origin, soup.fingerprint()};
  cells.tree = partition(soup, options.max_cells.value_or(default_max_cells(soup.faces.size())));
  cells.owners = owners_of(soup, cells.tree);
  cells.links = find_links(soup, cells, log);
  return cells;
}

void check_cells_fit(const Cells& cells, const Soup& soup) {
  if (cells.owners.size() != soup.faces.size() || cells.fingerprint != soup.fingerprint()) {
    throw Error("was made for other geometry or another --up; run ptm-cells again");
  }
}

size_t triangles_visible_from(const Cells& cells, const glm::dvec3& point) {
  const std::optional<uint32_t> cell = cells.tree.cell_at(point - cells.origin);
  if (!cell) return cells.owners.size();
  const std::vector<uint32_t> counts = cells.triangle_counts();
  size_t visible = 0;
  for (const uint32_t seen : cells.links[*cell].pvs) visible += counts[seen];
  return visible;
}

double mean_pvs_fraction(std::span<const CellLinks> links,
                         std::span<const uint32_t> triangle_counts) {
  double visible = 0;
  for (const CellLinks& cell : links) {
    for (const uint32_t seen : cell.pvs) visible += triangle_counts[seen];
  }
  return visible / static_cast<double>(links.size()) /
         std::accumulate(triangle_counts.begin(), triangle_counts.end(), 0.0);
}

}  // namespace ptm
