#include "lib/serve/http.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "lib/base/text.h"

namespace ptm::http {
namespace {

int lower_case(unsigned char letter) { return std::tolower(letter); }

/// Too many digits mean "past the end".
std::optional<uint64_t> position_in(std::string_view digits) {
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
  if (digits.empty() || end != digits.end()) return std::nullopt;
  return error == std::errc() ? value : UINT64_MAX;
}

}  // namespace

RangeAnswer answer_range(std::string_view header, uint64_t file_size) {
  using enum RangeAnswer::Kind;
  constexpr std::string_view kUnit = "bytes=";
  const RangeAnswer everything{whole, {0, file_size}};
  const size_t dash = header.find('-');
  if (dash == std::string_view::npos ||
      !std::ranges::equal(header.substr(0, kUnit.size()), kUnit, {}, lower_case)) {
    return everything;
  }
  const std::string_view before = trimmed(header.substr(kUnit.size(), dash - kUnit.size()));
  const std::string_view after = trimmed(header.substr(dash + 1));
  const std::optional<uint64_t> first = position_in(before);
  const std::optional<uint64_t> last = after.empty() && first ? UINT64_MAX : position_in(after);
  if (!last || (!before.empty() && (!first || *last < *first))) return everything;
  if (!first) {
    if (*last == 0) return {unsatisfiable};
    return file_size == 0 ? everything
                          : RangeAnswer{part, {file_size - std::min(*last, file_size), file_size}};
  }
  if (*first >= file_size) return {unsatisfiable};
  return {part, {*first, std::min(*last, file_size - 1) + 1}};
}

bool names_tag(std::string_view header, std::string_view tag) {
  return trimmed(header) == "*" || header.find(tag) != std::string_view::npos;
}

bool accepts_gzip(std::string_view header) {
  const size_t start = header.find("gzip");
  if (start == std::string_view::npos) return false;
  const std::string_view item = header.substr(start, header.find(',', start) - start);
  const size_t weight = item.find('=');
  return weight == std::string_view::npos || parse_number(trimmed(item.substr(weight + 1))) > 0.0;
}

std::string_view content_type(std::string_view file_name) {
  struct Type {
    std::string_view ending;
    std::string_view name;
  };
  constexpr std::array<Type, 11> kTypes = {{{".json", "application/json"},
                                            {".html", "text/html; charset=utf-8"},
                                            {".txt", "text/plain; charset=utf-8"},
                                            {".js", "text/javascript"},
                                            {".mjs", "text/javascript"},
                                            {".css", "text/css"},
                                            {".wasm", "application/wasm"},
                                            {".png", "image/png"},
                                            {".jpg", "image/jpeg"},
                                            {".svg", "image/svg+xml"},
                                            {".glb", "model/gltf-binary"}}};
  const auto* type =
      std::ranges::find_if(kTypes, [&](const Type& t) { return file_name.ends_with(t.ending); });
  return type == kTypes.end() ? "application/octet-stream" : type->name;
}

}  // namespace ptm::http
