#include "tests/fuzz/targets.h"

#include <algorithm>
#include <set>

#include "lib/base/files.h"

namespace ptm::fuzz {
namespace {

fs::path tests_folder() { return fs::path(PTM_SOURCE_DIR) / "tests"; }

}  // namespace

bool Target::accepts(ByteSpan input) const try {
  parse(input);
  return true;
} catch (const FormatError&) {
  return false;
} catch (const Error&) {
  return false;
} catch (const FileError&) {
  return false;
}

Inputs Target::seeds() const {
  Inputs seeds = files_in(tests_folder() / "fuzz/seeds" / name);
  std::ranges::move(make_seeds(), std::back_inserter(seeds));
  return seeds;
}

Inputs Target::faults() const { return files_in(tests_folder() / "fuzz/faults" / name); }

std::vector<Target> all_targets() {
  std::vector<Target> all;
  for (const std::vector<Target>& some :
       {format_targets(), document_targets(), scene_targets(), input_targets()})
    all.insert(all.end(), some.begin(), some.end());
  return all;
}

void require(bool holds, const char* property) {
  if (!holds) throw std::logic_error(std::string("it does not hold that ") + property);
}

fs::path golden_folder() { return tests_folder() / "golden/v1"; }

Inputs files_in(const fs::path& folder, std::string_view ending) {
  Inputs files;
  if (!is_folder(folder)) return files;
  for (const fs::path& path : std::set<fs::path>(fs::directory_iterator(folder), {})) {
    if (path.native().ends_with(ending)) files.push_back(read_file(path));
  }
  return files;
}

}  // namespace ptm::fuzz
