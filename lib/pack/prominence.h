#pragma once
// What the simplifier should know of how a model's meshes show.

#include "lib/pack/occlusion.h"
#include "lib/simplify/usage.h"

namespace ptm {

/// Of a surface that may have any of these materials.
Gloss gloss_of(std::span<const Material* const> materials);

/// As Usage::shown, for each triangle through all the meshes.
std::vector<float> prominence_of(std::span<const MeshCopies> meshes);

}  // namespace ptm
