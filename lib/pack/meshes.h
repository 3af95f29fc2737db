#pragma once
// Progressive meshes, alone or as the first stage of a packed model.

#include "formats/common/image.h"
#include "formats/model/description.h"
#include "formats/pmesh/encode.h"
#include "formats/pmesh/quantise.h"
#include "lib/batch/batch.h"
#include "lib/import/import.h"

namespace ptm {

struct MeshOptions {
  ImportOptions import;
  uint32_t position_bits = 14;
  uint32_t normal_bits = 10;
  std::optional<uint32_t> uv_bits;  ///< Or by the size of the textures.
};

struct CodedMesh {
  pmesh::Stream stream;
  std::vector<double> areas;  ///< By material, as shares of the surface.
  Json details;               ///< For the report.
};

/// `textures` has the shape of each; it may be empty if the options give the UV bits. Warns, in
/// the name of `source`, of triangles that were dropped and of a mesh that could not be simplified.
CodedMesh encode_mesh(const Scene& scene, std::span<const ImageShape> textures,
                      const MeshOptions& options, const fs::path& source, Log& log);

/// With the materials of a .pmesh file, which have no textures.
model::Description describe_mesh(const Scene& scene, const pmesh::Stream& stream);

std::vector<Material> without_textures(std::vector<Material> materials);

/// As a .pmesh file.
Bytes mesh_file(const Scene& scene, const pmesh::Stream& stream);

std::vector<JobResult> encode_meshes(const Batch& batch, const MeshOptions& options, Log& log);

}  // namespace ptm
