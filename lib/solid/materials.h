#pragma once
// Giving a scene solid materials, and taking them away again.

#include "lib/asset/scene.h"
#include "lib/solid/assignment.h"

namespace ptm::solid {

/// It keeps only its name, its sides and whether it is lit.
void make_solid(Material& material, const Solid& solid);

/// Of two for one material, the later counts. Throws if a material is not there, and lists those
/// that are.
void assign(std::span<const Assignment> assignments, Scene& scene);
/// Likewise for materials alone, each with the area that it covers.
void assign(std::span<const Assignment> assignments, std::span<const double> areas,
            std::span<Material> materials);

/// Makes solid those of the scene's materials that are so in `others`.
void assign_as_in(std::span<const Material> others, Scene& scene);

/// Turns each solid material into vertex colours, and returns their names. The meshes must be
/// relative to the scene's origin.
std::vector<std::string> bake(Scene& scene);
/// Each vertex is filtered to the mesh around it, but never so far that nothing is left.
void bake_mesh(const Solid& solid, Mesh& mesh);

}  // namespace ptm::solid
