#pragma once

#include "lib/batch/batch.h"
#include "lib/cli/values.h"

namespace ptm::cli {

/// Starts the group of options that say which files to take, and how many at once.
void add_batch_options(Tool& tool, Selection& selection, std::optional<uint64_t>& max_memory);

/// A tool that converts files and folders.
class BatchTool : public Tool {
 public:
  enum class Reruns : uint8_t { skip_what_is_done, do_it_all_again };
  using Work = std::function<std::vector<JobResult>(const Batch&)>;

  using Tool::Tool;

  void inputs(const std::string& name, const std::string& help) {
    arguments(name, batch_.inputs, 1, 0, help);
  }
  void output(const std::string& help) { Tool::output(batch_.output, help); }
  void join(const std::string& help) { flag("--join", batch_.joins, help); }

  /// The options that the tool has added by now are those that its outputs depend on.
  int run_batch(int argc, char** argv, const Work& work, Reruns reruns = Reruns::skip_what_is_done);

 private:
  void check_depfile() const;

  Batch batch_;
};

}  // namespace ptm::cli
