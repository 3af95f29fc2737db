#pragma once
// Each reader is given the file's bytes. What it meets and does not use goes to the builder's
// `left_out`.

#include "lib/import/parts.h"

namespace ptm {

// These flatten the file into the builder's scene.
void read_obj(ByteSpan file, SceneBuilder& builder);
void read_gltf(ByteSpan bytes, SceneBuilder& builder);
void read_with_assimp(ByteSpan file, SceneBuilder& builder);

// These give all of it.
Model read_obj_model(ByteSpan file, SceneBuilder& builder);
Model read_gltf_model(ByteSpan bytes, SceneBuilder& builder);
Model read_model_with_assimp(ByteSpan file, SceneBuilder& builder);

// These serve both. Their meshes have the builder's materials.
Parts read_ply(ByteSpan file, SceneBuilder& builder);
Parts read_stl(ByteSpan file, SceneBuilder& builder);
Parts read_off(ByteSpan file, SceneBuilder& builder);
gltf::Document read_3mf(ByteSpan file, SceneBuilder& builder);

bool is_ply(ByteSpan file);

}  // namespace ptm
