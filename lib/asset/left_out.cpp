#include "lib/asset/left_out.h"

#include "lib/base/error.h"
#include "lib/base/text.h"

namespace ptm {

void LeftOut::note(const std::string& what, uint64_t count, bool would_be_missed) {
  if (count == 0) return;
  // A file may have any number of names that we do not know.
  constexpr size_t kMostKinds = 100;
  Entry& entry =
      entries_[entries_.size() < kMostKinds || entries_.contains(what) ? what : "other things"];
  entry = {entry.count + count, entry.would_be_missed || would_be_missed};
}

std::string LeftOut::summary(bool with_minor) const {
  std::vector<std::string> names;
  for (const auto& [what, entry] : entries_) {
    if (with_minor || entry.would_be_missed) names.push_back(what);
  }
  return names.empty() ? "" : listed(names);
}

Json LeftOut::json() const {
  Json list = Json::array();
  for (const auto& [what, entry] : entries_)
    list.push_back({{"what", what}, {"count", entry.count}});
  return list;
}

void LeftOut::forbid() const {
  if (!empty()) throw Error("--strict forbids leaving out " + summary(true));
}

}  // namespace ptm
