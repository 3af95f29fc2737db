#include "lib/base/units.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "lib/base/text.h"

namespace ptm {
namespace {

struct Unit {
  std::string_view name;
  double factor;
};

std::optional<double> parse_quantity(std::string_view text, std::initializer_list<Unit> units) {
  constexpr double kLargest = 1e18;
  const size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
  const std::optional<double> number = parse_number(text.substr(0, digits));
  const std::string name = folded(trimmed(text.substr(digits)));
  const auto* unit = std::ranges::find(units, name, &Unit::name);
  if (!number || unit == units.end() || *number * unit->factor > kLargest) return std::nullopt;
  return *number * unit->factor;
}

}  // namespace

std::optional<uint64_t> parse_size(std::string_view text) {
  if (text.ends_with("iB")) text.remove_suffix(2);
  if (text.ends_with('B')) text.remove_suffix(1);
  const auto size = parse_quantity(text, {{"", 1}, {"k", 0x1p10}, {"m", 0x1p20}, {"g", 0x1p30}});
  if (!size) return std::nullopt;
  return static_cast<uint64_t>(*size);
}

std::optional<double> parse_rate(std::string_view text) {
  if (text.ends_with("/s")) text.remove_suffix(2);
  const auto bits = parse_quantity(text, {{"bit", 1}, {"kbit", 1e3}, {"mbit", 1e6}, {"gbit", 1e9}});
  if (!bits || *bits < 1) return std::nullopt;
  return *bits / 8;
}

std::optional<double> parse_time(std::string_view text) {
  return parse_quantity(text, {{"", 1}, {"s", 1}, {"ms", 1e-3}, {"min", 60}});
}

std::string format_size(uint64_t bytes) {
  if (bytes < 1024) return fmt::format("{} B", bytes);
  auto size = static_cast<double>(bytes) / 1024;
  const char* prefix = "KMGTPE";
  for (; size >= 1024; size /= 1024) ++prefix;
  return fmt::format("{:.1f} {}iB", size, *prefix);
}

}  // namespace ptm
