#pragma once

#include "lib/batch/batch.h"
#include "lib/build/scene_folder.h"
#include "lib/build/scene_textures.h"
#include "lib/build/stages.h"
#include "lib/solid/materials.h"

namespace ptm {

struct BuildOptions {
  ImportOptions import;
  CellOptions cells;
  CoverageOptions coverage;
  TextureOptions textures;
  std::optional<fs::path> cells_file;  ///< To use in place of computing them.
  std::vector<solid::Assignment> solids;
};

std::vector<JobResult> build_scenes(const Batch& batch, const BuildOptions& options, Log& log);

}  // namespace ptm
