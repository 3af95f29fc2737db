#pragma once
// The kinds of value that options take. We read them ourselves: CLI11 takes "010" for 8, and -1
// for a huge unsigned number.

#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>

#include "lib/cli/tool.h"

namespace ptm::cli {

Value<uint32_t> integer(uint32_t least, uint32_t most);
Value<double> number(const std::string& placeholder, double least, double most);
Value<uint64_t> size();
/// Bytes a second.
Value<double> rate();
/// Seconds.
Value<double> duration();
Value<fs::path> path(const std::string& placeholder);
Value<std::string> text(const std::string& placeholder);
Value<glm::dvec3> point();
Value<glm::dvec4> plane();
Value<glm::uvec2> picture_size();

template <class T>
struct Choice {
  std::string name;
  T value;
};

template <class T>
Value<T> one_of(const std::vector<Choice<T>>& choices) {
  std::string names;
  for (const Choice<T>& choice : choices) names += (names.empty() ? "" : "|") + choice.name;
  return {names, "one of " + names, [choices](std::string_view word) -> std::optional<T> {
            for (const Choice<T>& choice : choices) {
              if (choice.name == word) return choice.value;
            }
            return std::nullopt;
          }};
}

}  // namespace ptm::cli
