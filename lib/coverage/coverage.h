#pragma once
// Average coverage hints: section 5 of Marvie and Bouatouch.

#include "formats/cells/cells.h"
#include "lib/base/log.h"
#include "lib/cells/soup.h"

namespace ptm {

inline constexpr uint32_t kMaxCoverageSamples = 1024;

struct CoverageOptions {
  uint32_t samples = 8;  ///< Points in each cell, each with six cameras.
};

/// Throws at once if add_coverage() would find no OpenGL.
void check_coverage_can_run();

/// Draws each cell's PVS from points in the cell, each cell in its own colour, and counts pixels.
void add_coverage(const Soup& soup, Cells& cells, const CoverageOptions& options, Log& log);

}  // namespace ptm
