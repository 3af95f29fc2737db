#pragma once
// A plain vertex-split decoder, written from SPEC.md and sharing no code with the real one.

#include "tests/formats/reference_bits.h"

namespace ptm::test::reference {

struct MeshCorner {
  std::array<Int, 3> position;
  std::array<std::array<Int, 4>, 4> values;  ///< Normal, UV 0, UV 1, colour.

  bool operator==(const MeshCorner&) const = default;
};

struct MeshTriangle {
  Int group;
  std::array<MeshCorner, 3> corners;

  bool operator==(const MeshTriangle&) const = default;
};

struct MeshLayout {
  std::array<Int, 4> extent{};
  Int normal_length = 0;
  std::vector<std::array<bool, 4>> groups;  ///< Which channels each has.
};

struct SplitMesh {
  Int vertices = 0;
  std::vector<MeshTriangle> triangles;
};

SplitMesh decode_splits(const MeshLayout& layout, Reader bytes, Int steps);

}  // namespace ptm::test::reference
