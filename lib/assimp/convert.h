#pragma once
// Assimp's vectors, matrices and meshes as ours.

#include <assimp/scene.h>

#include "lib/import/foreign.h"

namespace ptm {

inline glm::vec3 vec(const aiVector3D& v) { return {v.x, v.y, v.z}; }

inline glm::dmat4 matrix(const aiMatrix4x4& m) {
  return {m.a1, m.b1, m.c1, m.d1, m.a2, m.b2, m.c2, m.d2,
          m.a3, m.b3, m.c3, m.d3, m.a4, m.b4, m.c4, m.d4};
}

/// `sources` gets, for each vertex, Assimp's number of it. Equal ones are joined here, since
/// Assimp's step for that ignores colours and second UVs.
Mesh mesh_of(const aiMesh& source, ForeignScene& result, std::vector<uint32_t>& sources,
             bool joins_equal);

/// Within its node. Only its Z axis, which points back, means anything.
glm::dmat4 look_of(const aiCamera& camera);
/// Vertical, in radians.
double fov_of(const aiCamera& camera);

}  // namespace ptm
