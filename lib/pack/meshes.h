#pragma once
// Progressive meshes, alone or as the first stage of a packed model.

#include "formats/common/image.h"
#include "formats/model/description.h"
#include "formats/pmesh/encode.h"
#include "formats/pmesh/quantise.h"
#include "lib/batch/batch.h"
#include "lib/import/import.h"
#include "lib/simplify/usage.h"

namespace ptm {

struct MeshOptions {
  ImportOptions import;
  std::optional<uint32_t> position_bits;
  std::optional<uint32_t> normal_bits;
  std::optional<uint32_t> uv_bits;
  uint32_t further_bits =
      0;  ///< For those that are not given: positions get all, and the others up to 2.
};

/// What a .pmesh file has room for.
inline constexpr Flattening kBareMesh{.keeps_textures = false, .keeps_extensions = false};

struct CodedMesh {
  pmesh::Stream stream;
  Json details;  ///< For the report.
};

/// `textures` has the shape of each; it may be empty if the options give the UV bits.
pmesh::Precision mesh_precision(std::span<const Material> materials,
                                std::span<const ImageShape> textures, const MeshOptions& options);

/// Warns, in the name of `source`, of triangles that were dropped and of a mesh that could not be
/// simplified. `usage.shown` is by the source's triangles.
CodedMesh encode_surface(pmesh::Quantised mesh, Usage usage, size_t dropped_triangles,
                         const fs::path& source, Log& log);

/// Those two, for a flattened scene.
CodedMesh encode_mesh(const Scene& scene, std::span<const ImageShape> textures,
                      const MeshOptions& options, const fs::path& source, Log& log);

std::vector<Material> without_textures(std::vector<Material> materials);

/// As a .pmesh file.
Bytes mesh_file(const Scene& scene, const pmesh::Stream& stream);

std::vector<JobResult> encode_meshes(const Batch& batch, const MeshOptions& options, Log& log);

}  // namespace ptm
