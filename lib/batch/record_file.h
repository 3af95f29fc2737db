#pragma once
// Records are a cache: one that is missing, damaged or from another build of the tool only means
// that the work is done again.

#include "lib/batch/plan.h"
#include "lib/batch/record.h"
#include "lib/import/folder_index.h"

namespace ptm {

/// The hidden folder beside `path` that holds records and the like.
fs::path cache_folder_beside(const fs::path& path);

/// The record of one job. It has no times, and its paths are relative to the input where they can
/// be, so that equal runs give equal folders.
class RecordFile {
 public:
  /// `recipe` stands for the tool's version and options.
  RecordFile(const Job& job, uint64_t recipe, FolderIndex& folders);

  [[nodiscard]] const fs::path& path() const { return path_; }

  /// The record, if each lookup still finds the same content and the output is still as written.
  /// Unless `read_only`, notes what the files look like, so that they need not be read next time.
  [[nodiscard]] std::optional<Record> up_to_date(bool read_only) const;

  void write(const Record& record) const;

 private:
  const Job& job_;
  FolderIndex& folders_;
  uint64_t key_;
  fs::path path_;
};

}  // namespace ptm
