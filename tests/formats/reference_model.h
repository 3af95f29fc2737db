#pragma once
// A plain .pmesh and .ptmodel reader, written from SPEC.md and sharing no code with the real one.

#include "tests/formats/reference_pmesh.h"

namespace ptm::test::reference {

struct ModelContent {
  std::vector<MeshTriangle> triangles;  ///< In the stream's numbering.
  std::vector<Data> textures;           ///< Each texture stream's bytes so far.
};

/// From the whole units of a prefix of a .pmesh or .ptmodel file.
ModelContent decode_model(const Data& prefix);

}  // namespace ptm::test::reference
