#pragma once

#include <assimp/scene.h>

namespace ptm {

/// After version 5.2, Assimp may leave a mesh's own transform, or more, out of the bind matrices of
/// an FBX. This puts back whichever part brings the skinned mesh nearest to its node.
void mend_fbx_binds(const aiScene& scene);

}  // namespace ptm
