#pragma once

#include "formats/common/material.h"
#include "formats/pmesh/quantise.h"

namespace ptm {

class SheetCheck;

/// Colours that are nearly whole bytes become those, which may move them by half of this.
inline constexpr float kColorStep = 0.6F / 255;

// Each of these throws an Error that says how something differs from its source.
void compare_materials(std::span<const Material> source, size_t source_textures,
                       std::span<const Material> decoded, size_t decoded_textures);
void compare_triangle_counts(size_t source, size_t decoded);
[[noreturn]] void throw_different_triangle(const glm::dvec3& corner);

/// Throws unless `decoded` has each triangle of `source` once, in any order, with its material and
/// winding, and with every attribute within the rounding that `precision` allows. That must
/// have a grid. `sheets` is for a scene that may have some, and is told of each triangle.
void compare_meshes(const std::vector<Mesh>& source, const std::vector<Mesh>& decoded,
                    const pmesh::Precision& precision, const glm::dvec3& origin,
                    SheetCheck* sheets = nullptr);

}  // namespace ptm
