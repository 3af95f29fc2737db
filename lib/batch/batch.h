#pragma once
// How every converting tool goes through its files.

#include "lib/batch/depfile.h"
#include "lib/batch/task.h"

namespace ptm {

/// All but the inputs that an output depends on.
struct Recipe {
  uint64_t tool = 0;  ///< Stands for its version.
  std::string options;
};

struct Batch {
  std::vector<fs::path> inputs;
  fs::path output;
  bool joins = false;  ///< All inputs make one output.
  Selection selection;
  std::optional<uint64_t> max_memory;
  bool dry_run = false;

  std::optional<Recipe> recipe;  ///< Without one, nothing is recorded or skipped.
  bool force = false;
  DepfileOptions depfile;  ///< It is written only if no job fails.
};

enum class JobStatus : uint8_t {
  pending,  ///< A dry run would convert it.
  converted,
  skipped,
  failed,
};

struct JobResult {
  Job job;
  JobStatus status = JobStatus::pending;
  Converted converted;  ///< By this run, or by the one that made what was skipped.
  std::string error;
  std::vector<fs::path> dependencies;
};

using Convert = std::function<Converted(Task&)>;

/// Converts what is not up to date, in parallel. A job that fails costs only itself.
std::vector<JobResult> run_batch(const Batch& batch, const BatchRule& rule, const Convert& convert,
                                 Log& log);

}  // namespace ptm
