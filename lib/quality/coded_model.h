#pragma once

#include <functional>

#include "formats/common/material.h"
#include "formats/pmesh/encode.h"
#include "lib/quality/texture_errors.h"

namespace ptm {

/// A model's streams, before they are dealt out.
struct CodedModel {
  pmesh::Stream mesh;
  std::vector<Material> materials;
  std::vector<RatedTexture> textures;
  std::vector<double> areas;  ///< By material, as shares of the surface.
  Box bounds;
  /// Gives a level of the mesh as it shows, within those bounds.
  std::function<std::vector<Mesh>(const pmesh::Surface&)> place;
  // The two parts of the data stream.
  uint64_t blocks_size = 0;
  uint64_t finish_size = 0;

  /// The bytes of the first mesh to show: the base mesh, and for a tiny one, enough to know it by.
  [[nodiscard]] uint64_t first_mesh_size() const {
    constexpr uint64_t kRecognisable = 512;
    return std::max(mesh.base().bytes, std::min(kRecognisable, mesh.bytes.size()));
  }
};

}  // namespace ptm
