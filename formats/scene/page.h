#pragma once
// A page: the cells of one district, what they may see, and where that is.

#include "formats/scene/map.h"

namespace ptm::scene {

struct PieceEntry {
  uint32_t piece = 0;
  ByteRange base;                ///< Empty for a cell without triangles.
  std::vector<uint32_t> shapes;  ///< The pieces that it places, ascending.

  bool operator==(const PieceEntry&) const = default;
};

struct Page {
  uint32_t first_cell = 0;
  CellTree tree;  ///< Within the district. The outside has none, and no links.
  std::vector<CellLinks> links;
  std::vector<PieceEntry> directory;  ///< All that they may see, ascending.

  /// `piece` must be listed.
  [[nodiscard]] const PieceEntry& entry(uint32_t piece) const;
  bool operator==(const Page&) const = default;
};

/// Cuts the tree into districts of up to `most_cells`, and makes a page for each and for the
/// outside. `pieces` lists all. Fills in the map's tree and districts.
ShelfWriter encode_pages(const CellTree& tree, std::span<const CellLinks> links,
                         std::span<const PieceEntry> pieces, uint32_t most_cells, Map& map);

Page decode_page(ByteSpan record, const Map& map, uint32_t district);

/// The tree that was cut. `pages` are by district.
CellTree whole_tree(const Map& map, std::span<const Page> pages);

}  // namespace ptm::scene
