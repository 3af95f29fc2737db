#pragma once
// Two readers for each family of model files: one that flattens it into the builder's scene, and
// one that gives all of it. Each is given the file's bytes.

#include "lib/import/scene_builder.h"

namespace ptm {

void read_obj(ByteSpan file, SceneBuilder& builder);
void read_gltf(ByteSpan bytes, SceneBuilder& builder);
void read_with_assimp(ByteSpan file, SceneBuilder& builder);

Model read_obj_model(ByteSpan file, SceneBuilder& builder);
Model read_gltf_model(ByteSpan bytes, SceneBuilder& builder);
Model read_model_with_assimp(ByteSpan file, SceneBuilder& builder);

}  // namespace ptm
