#pragma once
// The map of a scene folder: its materials and textures, and where to find all else.

#include <map>

#include "formats/cells/links.h"
#include "formats/cells/tree.h"
#include "formats/common/material.h"
#include "formats/pmesh/surface.h"
#include "formats/scene/catalogue.h"
#include "formats/scene/stand_in.h"

namespace ptm::scene {

inline constexpr Format kMapFormat{"scene map", "\x89PMP", 1, "M"};
inline constexpr std::string_view kMapEnding = ".map";
/// Of its content, and so of its file too.
inline constexpr uint32_t kMaxMapSize = 64 << 20;

/// Cells that are described together, by one page.
struct District {
  CellRun cells;
  ByteRange page;

  bool operator==(const District&) const = default;
};

struct Map {
  double grid = 1;  ///< The step of positions; a power of two.
  std::vector<TextureEntry> textures;
  std::vector<Material> materials;
  std::vector<pmesh::Group> groups;  ///< Of all pieces.
  CellTree tree;                     ///< Its leaves are districts.
  std::vector<District> districts;   ///< One for each leaf, and one with no cells for the outside.
  uint32_t shape_count = 0;
  Shelf pages;
  Shelf bases;
  Shelf details;
  std::optional<StandIns> stand_ins;
  /// The materials whose textures are sheets, and for each, the source's that it was cut from.
  std::map<uint32_t, uint32_t> sheet_sources;

  [[nodiscard]] uint32_t outside() const { return tree.cell_count(); }
  [[nodiscard]] uint32_t cell_count() const { return districts.back().cells.first; }
  /// A piece is the geometry of the cell with its number, or after those, a shape.
  [[nodiscard]] uint32_t piece_count() const { return cell_count() + shape_count; }
  [[nodiscard]] uint32_t district_at(const glm::dvec3& point) const {
    return tree.cell_at(point).value_or(outside());
  }
  [[nodiscard]] uint32_t district_of(uint32_t cell) const;
  [[nodiscard]] bool has_sheets() const { return !sheet_sources.empty(); }
  /// Its own, and after those that of the stand-ins.
  [[nodiscard]] std::vector<Material> materials_to_draw() const;
  bool operator==(const Map&) const = default;
};

Bytes encode_map(const Map& map);
Map decode_map(ByteSpan file);

}  // namespace ptm::scene
