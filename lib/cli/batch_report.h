#pragma once

#include "lib/batch/batch.h"
#include "lib/cli/tool.h"

namespace ptm::cli {

/// Prints a table of sizes and each failure, and gives the counts and files for --json.
Report batch_report(std::span<const JobResult> results, Console& console);

}  // namespace ptm::cli
