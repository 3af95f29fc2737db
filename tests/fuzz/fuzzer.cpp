// libFuzzer's entry points. It passes over flags that start with two dashes, and so leaves us
// `fuzz --target=NAME CORPUS`, which first adds the target's seeds to that folder.

#include <fmt/core.h>

#include <algorithm>

#include "formats/common/hash.h"
#include "lib/base/files.h"
#include "tests/fuzz/targets.h"

namespace {

ptm::fuzz::Target chosen;

}  // namespace

// NOLINTBEGIN(readability-identifier-naming)
extern "C" int LLVMFuzzerInitialize(const int* count, char*** arguments) {
  const std::vector<std::string_view> words(*arguments, *arguments + *count);
  for (const ptm::fuzz::Target& target : ptm::fuzz::all_targets()) {
    if (words.size() > 2 && words[1] == fmt::format("--target={}", target.name)) chosen = target;
    if (words.size() == 1) fmt::print("{}\n", target.name);
  }
  if (chosen.name.empty()) std::exit(words.size() == 1 ? 0 : 2);
  if (!ptm::is_folder(words[2])) return 0;
  for (const ptm::Bytes& seed : chosen.seeds())
    ptm::write_file(ptm::fs::path(words[2]) / ptm::content_name(seed), seed);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size) {
  (void)chosen.accepts({bytes, size});
  return 0;
}
// NOLINTEND(readability-identifier-naming)
