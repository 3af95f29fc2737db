#pragma once

#include "lib/pipeline/batch.h"
#include "lib/pipeline/scene_folder.h"
#include "lib/pipeline/scene_textures.h"
#include "lib/pipeline/stages.h"

namespace ptm {

struct BuildOptions {
  ImportOptions import;
  CellOptions cells;
  CoverageOptions coverage;
  TextureOptions textures;
  std::optional<fs::path> cells_file;  ///< To use in place of computing them.
};

Converted build_scene(const Job& job, const BuildOptions& options, Log& log);

std::vector<JobResult> build_scenes(std::span<const fs::path> inputs, const fs::path& output,
                                    const BuildOptions& options, Log& log);

}  // namespace ptm
