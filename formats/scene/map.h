#pragma once
// The map of a scene folder: which cell a point is in, and where each cell's data is.

#include "formats/cells/tree.h"
#include "formats/common/container.h"

namespace ptm::scene {

inline constexpr Format kMapFormat{"scene map", "\x89PMP", 1, "M"};
inline constexpr std::string_view kMapEnding = ".map";

struct CellEntry {
  uint32_t pack = 0;
  ByteRange links;
  ByteRange geometry;  ///< Empty if the cell has no triangles.
  uint32_t triangles = 0;
  uint32_t vertices = 0;

  bool operator==(const CellEntry&) const = default;
};

struct Map {
  CellTree tree;
  std::vector<std::string> packs;
  std::vector<CellEntry> cells;  ///< Within a pack, each kind of range follows on from the last.

  bool operator==(const Map&) const = default;
};

Bytes encode_map(const Map& map);
Map decode_map(ByteSpan file);

}  // namespace ptm::scene
