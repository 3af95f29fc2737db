#pragma once

#include "formats/model/manifest.h"

namespace ptm::model {

/// What a part has so far, in its own space and in the types of its accessors.
struct PartData {
  std::vector<gltf::Accessor> attributes;  ///< As in the part.
  std::vector<Triangle> triangles;
  std::vector<uint32_t> points;  ///< For each vertex, the surface's, which seams share.
};

/// By part.
std::vector<PartData> dequantise(const pmesh::Surface& surface, const pmesh::Layout& layout,
                                 const Manifest& manifest);

}  // namespace ptm::model
