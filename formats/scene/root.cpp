#include "formats/scene/root.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/common/hash.h"
#include "formats/common/material_json.h"

namespace ptm::scene {
namespace {

constexpr size_t kHashDigits = 16;

/// What follows all the other members.
std::string closing(std::string_view before) {
  return fmt::format(R"(,"checksum":"{}"}})", content_name(as_bytes(before)));
}

OrderedJson parse(std::string_view text) {
  const auto other_file = [] {
    throw FormatError(FormatError::Kind::unsupported, "not the root of a ptm scene");
  };
  if (text.size() > kMaxRootSize) other_file();
  OrderedJson json = OrderedJson::parse(text, nullptr, false);
  if (json.is_discarded() && looks_like_root(as_bytes(text))) {
    if (!text.ends_with("\"}")) throw_truncated("the scene's root ends early");
    throw_corrupt("the scene's root is not valid JSON");
  }
  if (!json.is_object() || json.value("format", OrderedJson()) != kFormatName) other_file();
  if (const int version = json.at("version"); version != kVersion) {
    throw_unsupported(fmt::format(
        "scene version {} is newer than this release reads ({}); upgrade ptm", version, kVersion));
  }
  const std::string_view before =
      text.substr(0, text.size() - std::min(text.size(), closing("").size()));
  expect(text.ends_with(closing(before)), "the scene's root fails its checksum; was it edited?");
  for (const std::string feature : json.value("requires", OrderedJson::array())) {
    throw_unsupported(fmt::format("the scene requires '{}'; upgrade ptm", feature));
  }
  return json;
}

Root root_of(const OrderedJson& json) {
  Root root{vector_from<glm::dvec3>(json.at("origin")),
            checked_name(json.at("map").get<std::string>())};
  for (const OrderedJson& view : json.at("viewpoints")) {
    root.viewpoints.push_back({view.at("name"), vector_from<glm::dvec3>(view.at("eye")),
                               vector_from<glm::dvec3>(view.at("target")), view.at("fov")});
  }
  expect(!root.viewpoints.empty(), "the scene has no viewpoint");
  return root;
}

}  // namespace

Bytes encode_root(const Root& root) {
  OrderedJson json = {{"format", kFormatName},
                      {"version", kVersion},
                      {"origin", json_of_vector(root.origin)},
                      {"map", root.map_file}};
  for (const Viewpoint& view : root.viewpoints) {
    json["viewpoints"].push_back({{"name", view.name},
                                  {"eye", json_of_vector(view.eye)},
                                  {"target", json_of_vector(view.target)},
                                  {"fov", view.fov}});
  }
  std::string text = json.dump(-1, ' ', false, OrderedJson::error_handler_t::replace);
  text.pop_back();
  return to_bytes(as_bytes(text + closing(text)));
}

Root decode_root(ByteSpan file) {
  try {
    return root_of(parse(as_text(file)));
  } catch (const OrderedJson::exception&) {
    throw_corrupt("a member of the scene's root is missing, or of the wrong type");
  }
}

bool looks_like_root(ByteSpan prefix) {
  return as_text(prefix).starts_with(fmt::format(R"({{"format":"{}")", kFormatName));
}

std::string file_name_for(ByteSpan content, std::string_view ending) {
  return content_name(content) + std::string(ending);
}

bool is_content_name(std::string_view name) {
  constexpr size_t kLongestEnding = 8;
  return name.size() > kHashDigits + 1 && name.size() <= kHashDigits + 1 + kLongestEnding &&
         name.find_first_not_of("0123456789abcdef") == kHashDigits && name[kHashDigits] == '.' &&
         std::ranges::all_of(name.substr(kHashDigits + 1),
                             [](char c) { return c >= 'a' && c <= 'z'; });
}

std::string checked_name(std::string_view name) {
  expect(is_content_name(name), "the scene names a file that is not of its folder");
  return std::string(name);
}

}  // namespace ptm::scene
