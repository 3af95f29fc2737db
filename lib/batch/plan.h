#pragma once
// Turning a command's files and folders into jobs.

#include <functional>
#include <span>

#include "lib/base/log.h"
#include "lib/batch/selection.h"

namespace ptm {

struct Job {
  /// The input, and those that are joined to it.
  [[nodiscard]] std::vector<fs::path> inputs() const {
    std::vector<fs::path> all = {input};
    all.insert(all.end(), joined.begin(), joined.end());
    return all;
  }

  fs::path input;
  fs::path output;
  std::vector<fs::path> joined;
};

/// What one tool converts.
struct BatchRule {
  std::string_view inputs_are;  ///< Such as "images", for messages.
  /// Whether something in a folder is an input. A folder that is one is not searched further.
  std::function<bool(const fs::path&)> takes;
  /// The output's name for the input.
  std::function<std::string(const fs::path&)> output_name;
  bool outputs_are_folders = false;
  /// Whether something that it does not take is worth a warning.
  bool (*misses)(const fs::path&) = [](const fs::path&) { return false; };
};

/// Relative to the folder that was searched.
struct FoundInputs {
  std::vector<fs::path> inputs;  ///< Sorted.
  std::vector<fs::path> folders;
};

/// Hidden names are passed over.
FoundInputs find_inputs(const fs::path& folder, const std::function<bool(const fs::path&)>& takes);

struct BatchPlan {
  std::vector<Job> jobs;
  std::vector<fs::path> folders;  ///< In which a new file could make a new job.
  std::vector<std::string> missed;
};

/// One file goes to `output` itself, unless that is plainly a folder. Otherwise `output` is a
/// folder, in which the input folders are mirrored. Throws if two outputs would collide, even in
/// different shards, or if one would replace an input.
BatchPlan plan_batch(std::span<const fs::path> inputs, const fs::path& output,
                     const BatchRule& rule, const Selection& selection, Log& log);

/// One job that has all those files, and all in those folders.
BatchPlan plan_joined(std::span<const fs::path> inputs, const fs::path& output,
                      const BatchRule& rule, const Selection& selection);

}  // namespace ptm
