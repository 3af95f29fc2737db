#include "formats/common/json.h"

#include "formats/common/limits.h"

namespace ptm {

Json parse_shallow(std::string_view text, Comments comments) {
  constexpr uint32_t kMaxDepth = 64;
  const auto check_depth = [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
    within_limit(static_cast<uint64_t>(depth), kMaxDepth, "levels of nesting in JSON");
    return false;
  };
  // A pass that keeps nothing, since one with a callback is quadratic in what it keeps.
  const Json nothing = Json::parse(text, check_depth, true, comments == Comments::skipped);
  return Json::parse(text, nullptr, true, comments == Comments::skipped);
}

}  // namespace ptm
