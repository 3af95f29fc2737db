#pragma once
// A plain vertex-split decoder, written from SPEC.md and sharing no code with the real one.

#include "tests/formats/reference_bits.h"

namespace ptm::test::reference {

struct MeshCorner {
  std::array<Int, 3> position;
  std::array<std::array<Int, 4>, 5> values;  ///< Normal, UV 0, UV 1, colour, tangent.

  bool operator==(const MeshCorner&) const = default;
};

struct MeshTriangle {
  Int group;
  std::array<MeshCorner, 3> corners;

  bool operator==(const MeshTriangle&) const = default;
};

enum class FieldKind : uint8_t { labels, amounts, shares };

/// What the records of one part hold.
struct RecordLayout {
  Row<std::pair<FieldKind, Int>> fields;  ///< With how many numbers each has.
  Int whole = 0;
};

struct MeshLayout {
  std::array<Int, 4> extent{};
  Int normal_length = 0;
  Row<std::array<bool, 6>> groups;  ///< Which channels each has.
  Row<Int> part_of_group;
  Row<RecordLayout> records;  ///< By part.
};

struct SplitMesh {
  Int vertices = 0;
  std::vector<MeshTriangle> triangles;
  Row<Int> vertex_of;            ///< By corner.
  Row<Row<Row<Int>>> record_of;  ///< By corner and field.
};

SplitMesh decode_splits(const MeshLayout& layout, Reader bytes, Int steps);

}  // namespace ptm::test::reference
