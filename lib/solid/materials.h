#pragma once
// Giving a scene solid materials, and taking them away again.

#include "lib/asset/scene.h"
#include "lib/solid/assignment.h"

namespace ptm::solid {

/// Of two for one material, the later counts. Throws if a material is not there, and lists those
/// that are.
void assign(std::span<const Assignment> assignments, Scene& scene);

/// Makes solid those of the scene's materials that are so in `others`.
void assign_as_in(std::span<const Material> others, Scene& scene);

/// Turns each solid material into vertex colours, and returns their names. The meshes must be
/// relative to the scene's origin.
std::vector<std::string> bake(Scene& scene);

}  // namespace ptm::solid
