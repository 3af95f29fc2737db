#pragma once
// One reader for each family of model files. Each is given the file's bytes.

#include "lib/import/scene_builder.h"

namespace ptm {

void read_obj(ByteSpan file, SceneBuilder& builder);
void read_gltf(ByteSpan file, SceneBuilder& builder);
void read_with_assimp(ByteSpan file, SceneBuilder& builder);

}  // namespace ptm
