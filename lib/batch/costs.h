#pragma once
// How much memory each kind of job takes at its peak, with some to spare.

#include "formats/common/image.h"
#include "lib/batch/task.h"
#include "lib/import/import.h"

namespace ptm {

/// In bytes.
struct Costs {
  uint64_t fixed = 0;
  uint64_t triangle = 0;
  uint64_t sample = 0;  ///< Of the textures that are being coded.
};

inline constexpr Costs kLosslessCosts{.fixed = 16 << 20, .sample = 4};
inline constexpr Costs kSpihtCosts{.fixed = 16 << 20, .sample = 10};
inline constexpr Costs kMeshCosts{.fixed = 16 << 20, .triangle = 450};
inline constexpr Costs kPackCosts{.fixed = 256 << 20, .triangle = 500, .sample = 40};
inline constexpr Costs kBuildCosts{.fixed = 384 << 20, .triangle = 2000, .sample = 40};

inline uint64_t memory_for(const ImageShape& shape, const Costs& costs) {
  return costs.fixed + (costs.sample * shape.byte_size());
}

// These import the task's input. They claim memory for each file before it is read, and then for
// the rest of the job.
Scene import_scene_for(Task& task, const ImportOptions& options, const Costs& costs);
Model import_model_for(Task& task, const ImportOptions& options, const Costs& costs);

}  // namespace ptm
