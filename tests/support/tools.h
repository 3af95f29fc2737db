#pragma once

#include <sys/types.h>

#include "lib/base/json.h"
#include "tests/support/files.h"

namespace ptm::test {

struct Outcome {
  int exit_code;  ///< 128 and the signal, if one ended it.
  std::string out;
  std::string err;

  [[nodiscard]] Json json() const { return Json::parse(out); }
};

/// A program, found among the tools that were just built or else on PATH.
class Process {
 public:
  Process(const fs::path& folder, const std::vector<std::string>& words, ByteSpan input = {});
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  /// Waits for it on stdout.
  [[nodiscard]] std::string first_line() const;
  Outcome wait();
  Outcome stop();

 private:
  TempFolder streams_;
  pid_t id_ = 0;
};

/// Runs tools in a folder of its own.
class ToolTest : public ::testing::Test {
 protected:
  Outcome run(const std::vector<std::string>& words, ByteSpan input = {}) {
    return Process(folder.path(), words, input).wait();
  }
  /// Adds --json, and fails the test unless the tool succeeds.
  Json succeed(std::vector<std::string> words);
  /// Expects exit code 1, one line with each of `parts`, and no file made or changed.
  void expect_refusal(const std::vector<std::string>& words, const std::vector<std::string>& parts);

  TempFolder folder;
};

fs::path tool_folder();

}  // namespace ptm::test
