#include "formats/impostor/messages.h"

#include <fmt/core.h>

#include <charconv>

#include "formats/common/json.h"

namespace ptm::impostor {
namespace {

constexpr std::string_view kWelcomeFormat = "ptm-impostors";

/// `count` numbers, between separators.
template <class Number, size_t kCount = 1>
std::array<Number, kCount> numbers_of(const Parameters& parameters, std::string_view name,
                                      std::string_view expected, char separator = ',') {
  const auto found = parameters.find(name);
  if (found == parameters.end()) throw std::invalid_argument(fmt::format("'{}' is missing", name));
  const char* next = found->second.data();
  const char* end = next + found->second.size();
  std::array<Number, kCount> numbers{};
  for (size_t i = 0; i < kCount; ++i) {
    const auto [after, error] = std::from_chars(next, end, numbers[i]);
    if (error != std::errc() || (i + 1 < kCount ? *after != separator : after != end))
      throw std::invalid_argument(fmt::format("'{}' must be {}", name, expected));
    next = after + 1;
  }
  return numbers;
}

uint32_t whole_number(const Parameters& parameters, std::string_view name, uint32_t least,
                      uint32_t most) {
  const std::string expected = fmt::format("a whole number from {} to {}", least, most);
  const uint32_t number = numbers_of<uint32_t>(parameters, name, expected)[0];
  if (number < least || number > most)
    throw std::invalid_argument(fmt::format("'{}' must be {}", name, expected));
  return number;
}

glm::dvec3 point_of(const Parameters& parameters, std::string_view name) {
  const auto [x, y, z] = numbers_of<double, 3>(parameters, name, "three numbers such as 1.5,0,-2");
  return {x, y, z};
}

Display display_of(const Parameters& parameters) {
  const std::string expected =
      fmt::format("such as 1280x720, with sides from 1 to {}", kMaxPictureSide);
  const auto [width, height] = numbers_of<uint32_t, 2>(parameters, "size", expected, 'x');
  if (std::min(width, height) == 0 || std::max(width, height) > kMaxPictureSide)
    throw std::invalid_argument("'size' must be " + expected);
  return {{width, height},
          whole_number(parameters, "triangles", kTrianglesInALeaf, kMaxTriangleBudget),
          parameters.contains("unlit") && whole_number(parameters, "unlit", 0, 1) == 1};
}

}  // namespace

Bytes encode_welcome(const Welcome& welcome) {
  const OrderedJson json = {{"format", kWelcomeFormat},
                            {"version", kProtocolVersion},
                            {"eye", json_of_vector(welcome.start.eye)},
                            {"target", json_of_vector(welcome.start.target)},
                            {"fov", welcome.start.fov},
                            {"scene_size", welcome.scene_size},
                            {"from_outside", welcome.from_outside}};
  return to_bytes(as_bytes(json.dump()));
}

bool is_welcome(ByteSpan bytes) {
  return as_text(bytes).starts_with(fmt::format(R"({{"format":"{}")", kWelcomeFormat));
}

Welcome decode_welcome(ByteSpan bytes) try {
  expect(is_welcome(bytes) && bytes.size() <= kMaxWelcomeSize, "not an impostor server's welcome");
  const Json json = parse_shallow(as_text(bytes));
  check_version("impostor protocol", number_from<uint32_t>(json.at("version")), kProtocolVersion);
  Welcome welcome{{"", vector_from<glm::dvec3>(json.at("eye")),
                   vector_from<glm::dvec3>(json.at("target")), json.at("fov")},
                  json.at("scene_size"),
                  json.at("from_outside")};
  expect(camera_fault(welcome.start).empty() && welcome.scene_size > 0 &&
             welcome.scene_size < 4 * kMaxCoordinate,
         "the server's viewpoint makes no sense");
  return welcome;
} catch (const Json::exception&) {
  throw_corrupt("the server's welcome is not valid");
}

std::string encode_query(const Query& query) {
  const auto& [name, eye, target, fov] = query.view;
  const Display& display = query.display;
  std::string text = fmt::format(
      "version={}&client={}&after={}&eye={},{},{}&target={},{},{}&fov={}&size={}x{}&triangles={}",
      kProtocolVersion, query.client, query.after, eye.x, eye.y, eye.z, target.x, target.y,
      target.z, fov, display.size.x, display.size.y, display.triangle_budget);
  if (display.unlit) text += "&unlit=1";
  if (query.allowance) text += fmt::format("&bytes={}", *query.allowance);
  // In a query, the sign of an exponent would stand for a space.
  std::erase(text, '+');
  return text;
}

Query decode_query(const Parameters& parameters) {
  whole_number(parameters, "version", kProtocolVersion, kProtocolVersion);
  Query query{numbers_of<uint64_t>(parameters, "client", "a whole number below 2^64")[0],
              whole_number(parameters, "after", 0, UINT32_MAX - 2),
              {"", point_of(parameters, "eye"), point_of(parameters, "target"),
               numbers_of<double>(parameters, "fov", "a number")[0]},
              display_of(parameters)};
  if (const std::string_view fault = camera_fault(query.view); !fault.empty())
    throw std::invalid_argument(std::string(fault));
  if (parameters.contains("bytes"))
    query.allowance = whole_number(parameters, "bytes", kLeastAllowance, UINT32_MAX);
  return query;
}

}  // namespace ptm::impostor
