#pragma once
// A stand-in: one coarse mesh with vertex colours, for the pieces of many cells.

#include "formats/cells/links.h"
#include "formats/common/material.h"
#include "formats/pmesh/surface.h"
#include "formats/scene/pack.h"

namespace ptm::scene {

struct StandIn {
  static constexpr uint32_t kMaxParts = 64;
  static constexpr uint32_t kMaxTriangles = 1 << 16;
  static constexpr uint32_t kMaxDepth = 16;
  /// Its colours are sRGB, from 0 to this.
  static constexpr int kWhite = 63;

  /// Some of the cells that it stands for.
  struct Part {
    CellRun cells;
    Box bounds;       ///< Of their pieces.
    ByteRange finer;  ///< The addresses of a stand-in for these alone; or empty.

    bool operator==(const Part&) const = default;
  };

  /// Its material is 0. It may have no triangles.
  [[nodiscard]] Mesh mesh() const;
  bool operator==(const StandIn&) const = default;

  uint32_t depth = 0;  ///< How many are above it.
  float spacing = 0;   ///< The usual distance between its vertices.
  std::vector<Part> parts;
  pmesh::Layout layout;  ///< Its step is a power of two.
  pmesh::Counts counts;
  uint32_t steps = 0;
  Bytes stream;
};

/// The tree of a scene's stand-ins.
struct StandIns {
  /// That of them all.
  [[nodiscard]] Material material() const;
  bool operator==(const StandIns&) const = default;

  bool unlit = false;
  bool double_sided = false;
  Shelf shelf;
  StandIn top;
};

/// For the shelf, at that address. Its parts' boxes are rounded outwards.
Bytes encode_stand_in(const StandIn& stand_in, uint64_t address);
/// The finer one of that part, whose owner has `depth`.
StandIn decode_stand_in(ByteSpan record, const StandIn::Part& part, uint32_t depth);

/// As the map has them.
Bytes encode_stand_ins(const StandIns& stand_ins);
StandIns decode_stand_ins(ByteSpan section, uint32_t cell_count);

}  // namespace ptm::scene
