#pragma once
// Where a mesh lies on a grid whose step is a power of two.

#include <cmath>

#include "formats/common/bytes.h"
#include "formats/pmesh/surface.h"

namespace ptm::scene {

inline void write_grid(ByteWriter& out, double grid) {
  out.put(static_cast<int8_t>(std::ilogb(grid)));
}

inline double read_grid(ByteReader& reader) {
  constexpr int kGridOctaves = 100;
  const auto octaves = reader.get<int8_t>();
  expect(std::abs(octaves) <= kGridOctaves, "the grid is out of range");
  return std::ldexp(1.0, octaves);
}

inline void write_extent(ByteWriter& out, const pmesh::Layout& layout) {
  for (int axis = 0; axis < 3; ++axis) {
    out.signed_varint(std::llround(double{layout.corner[axis]} / layout.step));
    out.varint(static_cast<uint32_t>(layout.extent[axis]));
  }
}

/// A layout with no groups yet.
inline pmesh::Layout read_extent(ByteReader& reader, double grid) {
  pmesh::Layout layout{.step = static_cast<float>(grid)};
  for (int axis = 0; axis < 3; ++axis) {
    layout.corner[axis] =
        layout.step *
        static_cast<float>(unzigzag(reader.varint_below(2U << pmesh::kMaxPositionBits)));
    layout.extent[axis] = static_cast<int32_t>(reader.varint_below(1U << pmesh::kMaxPositionBits));
  }
  return layout;
}

}  // namespace ptm::scene
