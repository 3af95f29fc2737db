#pragma once

#include "lib/import/foreign.h"

struct aiScene;  // NOLINT(readability-identifier-naming)

namespace ptm {

/// Gives the result a glTF document with the scene's nodes, meshes, skins, cameras and clips. Its
/// primitives have the result's materials. `root` takes the place of the root node's transform.
void add_document(const aiScene& scene, const glm::dmat4& root, ForeignScene& result);

}  // namespace ptm
