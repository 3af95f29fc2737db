#include "formats/scene/root.h"

#include <fmt/core.h>

#include <glm/geometric.hpp>

#include <algorithm>
#include <cmath>

#include "formats/common/hash.h"
#include "formats/common/json.h"

namespace ptm::scene {
namespace {

/// What follows all the other members.
std::string closing(std::string_view before) {
  return fmt::format(R"(,"checksum":"{}"}})", content_name(as_bytes(before)));
}

Json parse(std::string_view text) {
  // An editor may have laid it out anew, which its checksum will say.
  if (text.size() > kMaxRootSize || text.find(fmt::format("\"{}\"", kFormatName)) == text.npos)
    throw FormatError(FormatError::Kind::unsupported, "not the root of a ptm scene");
  if (text.find('}', text.rfind("\"checksum\"")) == text.npos)
    throw_truncated("the scene's root ends early");
  Json json = parse_shallow(text);
  check_version("scene", number_from<uint32_t>(json.at("version")), kVersion);
  const std::string_view before =
      text.substr(0, text.size() - std::min(text.size(), closing("").size()));
  expect(looks_like_root(as_bytes(text)) && text.ends_with(closing(before)),
         "the scene's root fails its checksum; was it edited?");
  for (const std::string feature : json.value("requires", Json::array())) {
    throw_unsupported(fmt::format("the scene requires '{}'; upgrade ptm", feature));
  }
  return json;
}

std::vector<Light> lights_of(const Json& json) {
  within_limit(json.size(), kMaxLights, "lights");
  std::vector<Light> lights;
  for (const Json& light : json) {
    lights.push_back({compact_text(light.at("light")),
                      vector_from<glm::dvec3>(light.at("position")),
                      vector_from<glm::dvec3>(light.at("direction"))});
    expect(light.at("light").is_object() && is_within_reach(lights.back().position) &&
               is_within_reach(lights.back().direction) && glm::length(lights.back().direction) > 0,
           "a light is impossible");
  }
  return lights;
}

Root root_of(const Json& json) {
  Root root{vector_from<glm::dvec3>(json.at("origin")),
            checked_name(json.at("map").get<std::string>())};
  expect(is_within_reach(root.origin), "the scene's origin is out of range");
  within_limit(json.at("viewpoints").size(), kMaxViewpoints, "viewpoints");
  for (const Json& view : json.at("viewpoints")) {
    root.viewpoints.push_back({view.at("name"), vector_from<glm::dvec3>(view.at("eye")),
                               vector_from<glm::dvec3>(view.at("target")), view.at("fov")});
    expect(camera_fault(root.viewpoints.back()).empty(), "a viewpoint is impossible");
  }
  expect(!root.viewpoints.empty(), "the scene has no viewpoint");
  if (json.contains("lights")) root.lights = lights_of(json["lights"]);
  root.copyright = json.value("copyright", "");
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
  if (root.lights) json["lights"] = OrderedJson::array();
  for (const auto& [gltf, position, direction] : root.lights.value_or(std::vector<Light>())) {
    json["lights"].push_back({{"light", parse_shallow(gltf)},
                              {"position", json_of_vector(position)},
                              {"direction", json_of_vector(direction)}});
  }
  if (!root.copyright.empty()) json["copyright"] = root.copyright;
  std::string text = compact_text(json);
  text.pop_back();
  return to_bytes(as_bytes(text + closing(text)));
}

Root decode_root(ByteSpan file) {
  try {
    return root_of(parse(as_text(file)));
  } catch (const Json::parse_error&) {
    throw_corrupt("the scene's root is not valid JSON");
  } catch (const Json::exception&) {
    throw_corrupt("a member of the scene's root is missing, or of the wrong type");
  }
}

bool looks_like_root(ByteSpan prefix) {
  return as_text(prefix).starts_with(fmt::format(R"({{"format":"{}")", kFormatName));
}

}  // namespace ptm::scene
