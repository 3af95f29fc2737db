#include "lib/batch/selection.h"

#include <fnmatch.h>

#include <algorithm>

#include "formats/common/hash.h"

namespace ptm {
namespace {

bool matches_start(std::span<const fs::path> glob, std::span<const fs::path> name) {
  if (glob.empty()) return true;
  if (name.empty()) return false;
  if (glob[0] == "**")
    return matches_start(glob.subspan(1), name) || matches_start(glob, name.subspan(1));
  return fnmatch(glob[0].c_str(), name[0].c_str(), 0) == 0 &&
         matches_start(glob.subspan(1), name.subspan(1));
}

}  // namespace

bool matches_glob(const fs::path& glob, const fs::path& name) {
  std::vector<fs::path> parts(glob.begin(), glob.end());
  std::erase(parts, "");
  if (parts.size() == 1) parts.insert(parts.begin(), "**");
  std::erase_if(parts, [](const fs::path& part) { return part == "." || part == "/"; });
  return matches_start(parts, std::vector<fs::path>(name.begin(), name.end()));
}

bool Selection::passes_globs(const fs::path& name) const {
  const auto matches = [&](const std::string& glob) { return matches_glob(glob, name); };
  return (include.empty() || std::ranges::any_of(include, matches)) &&
         std::ranges::none_of(exclude, matches);
}

bool Selection::is_in_shard(const fs::path& name) const {
  return (hash64(as_bytes(name.native())) % shard.count) + 1 == shard.number;
}

}  // namespace ptm
