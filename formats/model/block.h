#pragma once
// Accessors and buffer views that are not progressive meshes: clips, bind matrices, lines, and what
// extensions may refer to.

#include "formats/gltf/document.h"
#include "formats/gltf/graph.h"

namespace ptm::model {

/// Indices in a document, ascending.
struct Block {
  std::vector<uint32_t> accessors;
  std::vector<uint32_t> views;

  [[nodiscard]] bool empty() const { return accessors.empty() && views.empty(); }
};

/// To multiples of the largest power of two that is at most `step`, which then code briefly. It
/// stays as it is unless it has floats that those can hold.
gltf::Accessor rounded(gltf::Accessor accessor, double step);

/// An empty block has no bytes.
Bytes encode_block(const Block& block, const gltf::Document& document);
void decode_block(ByteSpan bytes, const Json& json, const gltf::Graph& graph,
                  gltf::Accessors& accessors, gltf::Views& views);

}  // namespace ptm::model
