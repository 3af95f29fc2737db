#pragma once

#include "formats/gltf/document.h"
#include "lib/import/gltf_buffers.h"

namespace ptm::gltf {

/// Fills in the accessors of the primitives that have KHR_draco_mesh_compression, and takes that
/// extension away. `graph` is of the document as it was.
void unpack_draco(Document& document, const Graph& graph, Buffers& buffers);

}  // namespace ptm::gltf
