#pragma once
// A plain .pmesh and .ptmodel decoder, written from SPEC.md and sharing no code with the real one.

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

struct ModelContent {
  std::vector<MeshTriangle> triangles;  ///< In the stream's numbering.
  std::vector<Data> textures;           ///< Each texture stream's bytes so far.
};

/// From the whole units of a prefix of a .pmesh or .ptmodel file.
ModelContent decode_model(const Data& prefix);

}  // namespace ptm::test::reference
