#pragma once
// Looking through all of a document, whatever it has.

#include "formats/common/json.h"

namespace ptm::gltf {

/// Calls `visit(key, value)` for each member of each object, and looks within it if that is true.
template <class Visit>
void for_each_member(const Json& json, const Visit& visit) {
  if (!json.is_structured()) return;
  for (const auto& [key, value] : json.items()) {
    if (json.is_array() || visit(key, value)) for_each_member(value, visit);
  }
}

/// Likewise for all that is within any `extensions`.
template <class Visit>
void for_each_within_extensions(const Json& json, const Visit& visit) {
  for_each_member(json, [&](const std::string& key, const Json& value) {
    if (key != "extensions") return key != "extras";
    for_each_member(value, [&](const std::string& inner, const Json& content) {
      visit(inner, content);
      return inner != "extras";
    });
    return false;
  });
}

}  // namespace ptm::gltf
