#pragma once

#include "lib/batch/memory.h"
#include "lib/batch/record_file.h"

namespace ptm {

/// A file in which a job may leave what a later one, for the same output, could use again.
struct Workings {
  fs::path file;
  uint64_t tool = 0;  ///< Stands for the tool's version.
  bool may_reuse = true;
};

/// One job while it runs. It reads and writes through this, which keeps its record.
struct Task {
  /// Takes note of a file that is about to be read, or that is missing.
  void note(const Lookup& lookup);
  Bytes read(const fs::path& path);

  void write(ByteSpan bytes);

  const Job& job;
  Log& log;
  Allowance memory;
  FolderIndex& folders;
  std::optional<Workings> workings;
  Record record;
  Json left_out;  ///< Null unless it has imported a model.
};

}  // namespace ptm
