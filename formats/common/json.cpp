#include "formats/common/json.h"

#include <charconv>

namespace ptm {

Json parse_shallow(std::string_view text, Comments comments) {
  const auto check_depth = [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
    check_nesting(static_cast<uint64_t>(depth));
    return false;
  };
  // A pass that keeps nothing, since one with a callback is quadratic in what it keeps.
  const Json nothing = Json::parse(text, check_depth, true, comments == Comments::skipped);
  return Json::parse(text, nullptr, true, comments == Comments::skipped);
}

std::string compact_text(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string compact_text(const OrderedJson& json) {
  return json.dump(-1, ' ', false, OrderedJson::error_handler_t::replace);
}

double brief(float number) {
  std::array<char, 32> digits{};
  double value = 0;
  std::from_chars(digits.begin(), std::to_chars(digits.begin(), digits.end(), number).ptr, value);
  return value;
}

}  // namespace ptm
