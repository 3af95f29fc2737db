#pragma once

#include "lib/cli/tool.h"
#include "lib/pipeline/batch.h"

namespace ptm::cli {

/// Prints each failure and a closing line, and gives the counts and files for --json.
Report batch_report(std::span<const JobResult> results, Console& console);

}  // namespace ptm::cli
