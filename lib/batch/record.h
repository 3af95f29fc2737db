#pragma once
// What an output was made from, kept so that a rerun can skip it. Records are a cache: one that is
// missing, damaged or from another build of the tool only means that the work is done again.

#include "lib/base/json.h"
#include "lib/batch/plan.h"
#include "lib/import/lookup.h"

namespace ptm {

/// What a job reports.
struct Converted {
  uint64_t input_bytes = 0;
  uint64_t output_bytes = 0;
  Json details = Json::object();
  Json reused;  ///< Of an earlier run's work. Says nothing of the output, so it is not recorded.
};

struct Record {
  struct Source {
    Lookup lookup;
    uint64_t hash = 0;  ///< Of what was found.
  };
  struct Product {
    fs::path name;  ///< Within the output, or empty for the output itself.
    uint64_t hash = 0;
  };

  std::vector<fs::path> texture_paths;
  std::vector<Source> sources;
  std::vector<Product> products;
  Converted converted;

  /// The files that were read, and the folders in which a new file would change the result.
  [[nodiscard]] std::vector<fs::path> dependencies() const;
};

/// The hidden folder beside `path` that holds records and the like.
fs::path cache_folder_beside(const fs::path& path);

/// The record of one job. It has no times, and its paths are relative to the input where they can
/// be, so that equal runs give equal folders.
class RecordFile {
 public:
  /// `recipe` stands for the tool's version and options.
  RecordFile(const Job& job, uint64_t recipe);

  [[nodiscard]] const fs::path& path() const { return path_; }

  /// The record, if each lookup still finds the same content and the output is still as written.
  /// Unless `read_only`, notes what the files look like, so that they need not be read next time.
  [[nodiscard]] std::optional<Record> up_to_date(bool read_only) const;

  void write(const Record& record) const;

 private:
  const Job& job_;
  uint64_t key_;
  fs::path path_;
};

}  // namespace ptm
