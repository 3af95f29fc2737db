#pragma once
// Meshes whose every level can be checked, and plain checks on them.

#include <functional>

#include "formats/common/image.h"
#include "lib/asset/scene.h"
#include "tests/support/files.h"

namespace ptm::test {

/// A grid of quads over the UV square, without those that have no area.
Mesh quad_grid(uint32_t columns, uint32_t rows,
               const std::function<glm::dvec3(glm::dvec2 uv)>& place);

/// Closed, with a UV seam. Its radius is 1, give or take `bumps`.
Mesh ball(uint32_t rows, double bumps = 0);

Mesh torus(uint32_t rows);

/// Gives each triangle its own vertices, with the normal of its plane.
Mesh faceted(const Mesh& mesh);

/// Triangles among a few points, at random: branching, doubled and tangled, with seams everywhere.
std::vector<Mesh> tangle(uint64_t seed);

/// With a material for each number that the meshes use.
Scene scene_of(std::vector<Mesh> meshes);

/// As a GLB file, in which material i has texture i, if there is one.
fs::path write_model(const TempFolder& folder, const fs::path& name, std::vector<Mesh> meshes,
                     const std::vector<Image>& textures = {});

/// How many edges have one triangle, how many two, and so on. Equal positions are one vertex.
std::map<int, size_t> edges_by_triangles(const std::vector<Mesh>& meshes);

double area_of(const std::vector<Mesh>& meshes);

}  // namespace ptm::test
