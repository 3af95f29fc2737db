#pragma once
// Average coverage hints: section 5 of Marvie and Bouatouch.

#include "formats/cells/cells.h"
#include "formats/common/material.h"
#include "lib/base/log.h"

namespace ptm {

inline constexpr uint32_t kMaxCoverageSamples = 1024;

struct CoverageOptions {
  uint32_t samples = 8;  ///< Points in each cell, each with six cameras.
};

/// Throws at once if add_coverage() would find no OpenGL.
void check_coverage_can_run();

/// Draws each cell's PVS from points in the cell, each cell and material in its own colour, and
/// counts pixels. `meshes` are those that the cells were made for.
void add_coverage(const std::vector<Mesh>& meshes, std::span<const Material> materials,
                  Cells& cells, const CoverageOptions& options, Log& log);

}  // namespace ptm
