#include "lib/cli/values.h"

#include <fmt/core.h>

#include <cmath>

#include "lib/base/text.h"
#include "lib/base/units.h"

namespace ptm::cli {
namespace {

constexpr uint32_t kMaxPictureSide = 8192;

/// Empty unless there are exactly `count` finite numbers.
std::vector<double> numbers(std::string_view text, char separator, size_t count) {
  std::vector<double> found;
  for (size_t begin = 0, end = 0; begin <= text.size(); begin = end + 1) {
    end = std::min(text.find(separator, begin), text.size());
    const std::optional<double> number = parse_number(trimmed(text.substr(begin, end - begin)));
    if (!number || !std::isfinite(*number)) return {};
    found.push_back(*number);
  }
  if (found.size() != count) return {};
  return found;
}

std::optional<uint32_t> whole(double number, uint32_t least, uint32_t most) {
  if (number != std::floor(number) || number < least || number > most) return std::nullopt;
  return static_cast<uint32_t>(number);
}

template <class T>
std::optional<T> unless_empty(std::string_view word) {
  return word.empty() ? std::nullopt : std::optional<T>(word);
}

}  // namespace

Value<uint32_t> integer(uint32_t least, uint32_t most) {
  return {
      "N", fmt::format("a whole number from {} to {}", least, most),
      [=](std::string_view word) { return whole(parse_number(word).value_or(-1), least, most); }};
}

Value<double> number(const std::string& placeholder, double least, double most) {
  return {placeholder, fmt::format("a number from {} to {}", least, most),
          [=](std::string_view word) {
            const std::optional<double> value = parse_number(word);
            return value >= least && value <= most ? value : std::nullopt;
          }};
}

Value<uint64_t> size() { return {"SIZE", "a size such as 6k or 4M", parse_size}; }

Value<double> rate() { return {"RATE", "a rate such as 56kbit or 2Mbit", parse_rate}; }

Value<double> duration() { return {"TIME", "a time such as 50ms or 20s", parse_time}; }

Value<fs::path> path(const std::string& placeholder) {
  return {placeholder, "a path", unless_empty<fs::path>};
}

Value<std::string> text(const std::string& placeholder) {
  return {placeholder, "some text", unless_empty<std::string>};
}

Value<glm::dvec3> point() {
  return {"X,Y,Z", "three numbers such as 1.5,0,-2",
          [](std::string_view word) -> std::optional<glm::dvec3> {
            const std::vector<double> parts = numbers(word, ',', 3);
            if (parts.empty()) return std::nullopt;
            return glm::dvec3(parts[0], parts[1], parts[2]);
          }};
}

Value<glm::dvec4> plane() {
  return {"A,B,C,D", "a plane such as 0,0,-1,0.5, with A, B and C not all 0",
          [](std::string_view word) -> std::optional<glm::dvec4> {
            const std::vector<double> parts = numbers(word, ',', 4);
            const double length = parts.empty() ? 0 : std::hypot(parts[0], parts[1], parts[2]);
            if (!std::isnormal(length)) return std::nullopt;
            return glm::dvec4(parts[0], parts[1], parts[2], parts[3]) / length;
          }};
}

Value<glm::uvec2> picture_size() {
  return {"WxH", fmt::format("a size such as 1280x720, at most {} a side", kMaxPictureSide),
          [](std::string_view word) -> std::optional<glm::uvec2> {
            const std::vector<double> parts = numbers(word, 'x', 2);
            if (parts.empty()) return std::nullopt;
            const auto width = whole(parts[0], 1, kMaxPictureSide);
            const auto height = whole(parts[1], 1, kMaxPictureSide);
            if (!width || !height) return std::nullopt;
            return glm::uvec2(*width, *height);
          }};
}

}  // namespace ptm::cli
