#pragma once
// What an output was made from, kept so that a rerun can skip it.

#include "lib/base/json.h"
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

void write_record(ByteWriter& out, const Record& record, const fs::path& input);
/// Of each file that was found, it has only the name.
Record read_record(ByteReader& reader, const fs::path& input);

}  // namespace ptm
