#pragma once

#include "formats/gltf/graph.h"

namespace ptm {

/// glTF's nodes cannot shear. This gives one step, or for a matrix that shears, two: the first is
/// the outer.
std::vector<gltf::Trs> decompose(const glm::dmat4& matrix);

}  // namespace ptm
