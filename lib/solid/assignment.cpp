#include "lib/solid/assignment.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "formats/common/srgb.h"
#include "lib/base/error.h"
#include "lib/base/text.h"

namespace ptm::solid {
namespace {

/// Ground and grain, in the order of Pattern.
constexpr std::array<std::string_view, 3> kUsualColours = {"f2efe8:3c4450", "d9a868:5e3418",
                                                           "d8c2b8:383438"};

template <class Number, class... Base>
std::optional<Number> number_in(std::string_view text, Base... base) {
  Number number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number, base...);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

std::array<glm::vec3, 2> colours_in(std::string_view text) {
  const size_t colon = std::min(text.find(':'), text.size());
  const auto colour = [&](std::string_view digits) {
    if (digits.starts_with('#')) digits.remove_prefix(1);
    const std::optional<uint32_t> rgb = number_in<uint32_t>(digits, 16);
    if (!rgb || digits.size() != 6) throw Error("colors must be two, such as f2efe8:3c4450");
    const auto channel = [&](int shift) {
      return linear_from_srgb(static_cast<float>((*rgb >> shift) & UINT8_MAX) / UINT8_MAX);
    };
    return glm::vec3(channel(16), channel(8), channel(0));
  };
  return {colour(text.substr(0, colon)), colour(text.substr(std::min(colon + 1, text.size())))};
}

/// False if it is no setting, and so is part of the material's name.
bool take_setting(std::string_view setting, Assignment& assignment) {
  const std::string_view key = setting.substr(0, setting.find('=') + 1);
  const std::string_view value = setting.substr(key.size());
  if (key == "scale=") {
    assignment.scale = number_in<float>(value).value_or(0);
    if (std::clamp(*assignment.scale, 1e-9F, 1e15F) != *assignment.scale)
      throw Error("scale must be a length above 0");
  } else if (key == "seed=") {
    if (!number_in<uint32_t>(value)) throw Error("seed must be a whole number");
    assignment.seed = *number_in<uint32_t>(value);
  } else if (key == "colors=" || key == "colours=") {
    assignment.colours = colours_in(value);
  } else {
    return false;
  }
  return true;
}

}  // namespace

Assignment parse_assignment(std::string_view text) {
  Assignment assignment;
  // From the end, since a material's name may have commas and equals signs.
  for (size_t comma = text.rfind(',');
       comma != std::string_view::npos && take_setting(text.substr(comma + 1), assignment);
       comma = text.rfind(','))
    text = text.substr(0, comma);
  const size_t equals = text.rfind('=');
  assignment.material = equals == std::string_view::npos ? "*" : text.substr(0, equals);
  const std::string_view pattern = text.substr(equals + 1);
  const auto* name = std::ranges::find(kPatternNames, pattern);
  if (name == kPatternNames.end()) {
    throw Error(
        fmt::format("there is no pattern '{}', only {}; the settings are scale, colors and seed",
                    pattern, listed({kPatternNames.begin(), kPatternNames.end()})));
  }
  assignment.pattern = static_cast<Pattern>(name - kPatternNames.begin());
  return assignment;
}

std::array<glm::vec3, 2> usual_colours(Pattern pattern) {
  return colours_in(kUsualColours.at(static_cast<size_t>(pattern)));
}

}  // namespace ptm::solid
