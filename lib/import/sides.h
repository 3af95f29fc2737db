#pragma once
// SketchUp paints the two sides of a face apart, and exports it as two faces, back to back. Drawn
// two-sided, those would fight.

#include "formats/common/material.h"
#include "formats/common/mesh.h"
#include "formats/gltf/document.h"

namespace ptm {

/// Each material becomes one-sided if most of its triangles have another material's on their backs.
void part_sides(std::span<const Mesh> meshes, std::span<Material> materials);
/// Its primitives are lists of triangles, and have those materials.
void part_sides(const gltf::Document& document, std::span<Material> materials);

}  // namespace ptm
