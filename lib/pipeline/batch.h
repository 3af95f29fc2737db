#pragma once
// Turning a command's files and folders into jobs, and running them.

#include <functional>
#include <optional>
#include <vector>

#include "lib/base/error.h"
#include "lib/base/json.h"
#include "lib/base/log.h"

namespace ptm {

struct Job {
  fs::path input;
  fs::path output;
};

/// What one tool converts.
struct BatchRule {
  std::string_view inputs_are;  ///< Such as "images", for messages.
  /// Whether something in a folder is an input. A folder that is one is not searched further.
  std::function<bool(const fs::path&)> takes;
  /// The output's name for the input.
  std::function<std::string(const fs::path&)> output_name;
  bool outputs_are_folders = false;
};

/// The inputs within `folder`, relative to it and sorted. Hidden names are passed over.
std::vector<fs::path> find_inputs(const fs::path& folder,
                                  const std::function<bool(const fs::path&)>& takes);

/// One file goes to `output` itself, unless that is plainly a folder. Otherwise `output` is a
/// folder, in which the input folders are mirrored. Throws if two outputs would collide, or if one
/// would replace an input.
std::vector<Job> plan_batch(std::span<const fs::path> inputs, const fs::path& output,
                            const BatchRule& rule);

struct Converted {
  uint64_t input_bytes = 0;
  uint64_t output_bytes = 0;
  Json details = Json::object();
};

struct JobResult {
  Job job;
  std::optional<Converted> converted;
  std::string error;  ///< If it was not.
};

enum class Overlap : uint8_t { files_in_parallel, one_at_a_time };

/// A job that fails costs only itself.
std::vector<JobResult> run_batch(std::span<const Job> jobs, Overlap overlap,
                                 const std::function<Converted(const Job&)>& convert, Log& log);

}  // namespace ptm
