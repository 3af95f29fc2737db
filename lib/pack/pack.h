#pragma once

#include "lib/pack/images.h"
#include "lib/pack/meshes.h"
#include "lib/quality/allocation.h"
#include "lib/solid/materials.h"

namespace ptm {

struct PackOptions {
  MeshOptions mesh;
  bool lossless_textures = false;
  bool lossless = false;          ///< Those, and every accessor.
  bool keeps_all_texels = false;  ///< Of lossy textures too, though nothing shows them.
  SpihtOptions spiht;             ///< With neither limit: like the source, and no larger.
  MeasureOptions measure;
  uint64_t unit_size = 8 << 10;  ///< The paper's MDU.
  Schedule schedule = Schedule::mxq;
  std::optional<fs::path> plot;
  std::vector<solid::Assignment> solids;

  [[nodiscard]] bool has_lossless_textures() const { return lossless_textures || lossless; }
};

std::vector<JobResult> pack_models(const Batch& batch, const PackOptions& options, Log& log);

/// The λ that packing the model would use.
double estimate_lambda(const fs::path& source, const PackOptions& options, Log& log);

}  // namespace ptm
