#pragma once

#include "formats/model/manifest.h"

namespace ptm {

/// A primitive with its document's data.
struct PrimitiveData {
  const gltf::Primitive& primitive;
  const gltf::Accessors& accessors;
};

/// Says how the part differs from its source by more than the rounding that the file states, or is
/// empty. The two must have the same attributes, of the same types.
std::string difference_of_part(const PrimitiveData& source, const gltf::Accessors& decoded,
                               const model::Part& part, const model::Frame& frame,
                               const pmesh::Layout& layout);

}  // namespace ptm
