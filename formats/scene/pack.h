#pragma once
// Packs hold the cells' links and geometry, as pieces that can be fetched and checked one by one.

#include "formats/cells/links.h"
#include "formats/scene/geometry.h"
#include "formats/scene/map.h"

namespace ptm::scene {

inline constexpr Format kPackFormat{"scene pack", "\x89PPK", 1, "LG"};
inline constexpr std::string_view kPackEnding = ".pack";

struct NamedFile {
  std::string name;
  Bytes bytes;
};

struct CodedCell {
  CellLinks links;
  CodedGeometry geometry;
};

/// Lays the cells out in packs, in order, and fills in all of `map` but its tree.
std::vector<NamedFile> encode_packs(std::span<const CodedCell> cells, Map& map);

/// `piece` is the range that the map gives for the cell.
CellLinks decode_links(ByteSpan piece, const Map& map, uint32_t cell);
std::vector<Mesh> decode_cell(ByteSpan piece, const Map& map, uint32_t cell, double grid,
                              size_t material_count);

}  // namespace ptm::scene
