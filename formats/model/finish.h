#pragma once
// The last layer of a model, which gives back what the vertex splits lose: the order of the
// triangles and vertices, and the bits that quantisation took away.

#include "formats/gltf/primitive.h"
#include "formats/model/part_data.h"

namespace ptm::model {

/// A part as its source has it.
struct PartSource {
  gltf::Topology topology;
  gltf::Accessors attributes;  ///< As in the part.
  /// For each triangle, the corner of the part's whole data that is its first.
  std::vector<uint32_t> first_corners;
};

/// All by part, and of the whole mesh. No bytes if no part has a finish.
Bytes encode_finish(std::span<const Part> parts, std::vector<PartData> data,
                    std::span<const PartSource> sources);

/// An exact part loses its `points`.
void apply_finish(ByteSpan bytes, std::span<const Part> parts, std::span<PartData> data);

}  // namespace ptm::model
