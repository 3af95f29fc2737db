#pragma once
// Codes all of a model but its textures.

#include "lib/asset/model.h"
#include "lib/pack/meshes.h"

namespace ptm {

struct CodedDocument {
  model::Description description;  ///< Without its textures.
  CodedMesh mesh;
  Bytes data;                 ///< The blocks after the first, and the finish.
  std::vector<double> areas;  ///< By material, as shares of the surface that shows.
};

/// `textures` has the shape of each. Warns as encode_mesh() does.
CodedDocument encode_document(gltf::Document document, std::span<const ImageShape> textures,
                              const MeshOptions& options, bool lossless, const fs::path& source,
                              Log& log);

}  // namespace ptm
