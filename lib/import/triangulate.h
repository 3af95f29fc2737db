#pragma once

#include <span>

#include "formats/common/mesh.h"

namespace ptm {

inline constexpr size_t kMaxPolygonCorners = 20'000;

/// Appends triangles that cover the polygon, which may be concave, and keep its winding.
void triangulate(std::span<const uint32_t> polygon, Mesh& mesh);

}  // namespace ptm
