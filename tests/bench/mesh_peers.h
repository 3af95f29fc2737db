#pragma once

#include "formats/common/bytes.h"
#include "formats/common/mesh.h"

namespace ptm::bench {

/// As draco_encoder -cl 7 -qp 14 -qt 12 -qn 10 does with an OBJ file: one mesh, with attributes
/// that share their equal values, and with materials as an attribute if there are several.
Bytes draco_encode(const std::vector<Mesh>& meshes);

/// Returns the number of triangles.
size_t draco_decode(ByteSpan file);

/// The settings are in meshopt.mjs; the first is the usual one.
inline constexpr size_t kMeshoptSettings = 4;
using MeshoptResults = std::array<std::vector<Mesh>, kMeshoptSettings>;

/// For each count of triangles. A result has more where the simplifier gets no further. Needs
/// node, and the npm package in the folder that PTM_NODE_MODULES names.
std::vector<MeshoptResults> meshopt_simplify(const std::vector<Mesh>& meshes,
                                             std::span<const size_t> counts);

}  // namespace ptm::bench
