#pragma once

#include <algorithm>

#include "formats/cells/cells.h"
#include "lib/base/random.h"
#include "lib/cells/soup.h"

namespace ptm {

/// Draws points from the triangles that a cell owns, by their area.
class Targets {
 public:
  Targets(const Soup& soup, const Cells& cells) : soup_(soup), cells_(cells.tree.cell_count()) {
    for (uint32_t face = 0; face < soup.faces.size(); ++face) {
      std::vector<Entry>& entries = cells_[cells.owners[face]];
      const auto area = static_cast<float>(glm::length(soup.faces[face].area_normal()));
      entries.push_back({(entries.empty() ? 0 : entries.back().area_up_to) + area, face});
    }
  }

  [[nodiscard]] bool has_any(size_t cell) const { return !cells_[cell].empty(); }

  glm::dvec3 point_of(size_t cell, Random& random) const {
    const std::vector<Entry>& entries = cells_[cell];
    const auto chosen = std::ranges::lower_bound(
        entries, random.uniform() * entries.back().area_up_to, {}, &Entry::area_up_to);
    const auto& [a, b, c] = soup_.faces[chosen->face].corners;
    return random.on_triangle(a, b, c);
  }

 private:
  struct Entry {
    float area_up_to;
    uint32_t face;
  };

  const Soup& soup_;
  std::vector<std::vector<Entry>> cells_;
};

}  // namespace ptm
