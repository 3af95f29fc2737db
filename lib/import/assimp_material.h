#pragma once

#include "lib/import/scene_builder.h"

struct aiMaterial;  // NOLINT(readability-identifier-naming)
struct aiScene;     // NOLINT(readability-identifier-naming)

namespace ptm {

Material material_of(const aiMaterial& source, const aiScene& scene, SceneBuilder& builder);

}  // namespace ptm
