#include "formats/gltf/document.h"

namespace ptm::gltf {

void use_extension(Json& root, const std::string& name) {
  Json& used = root["extensionsUsed"];
  if (std::find(used.begin(), used.end(), name) == used.end()) used.push_back(name);
}

void forget_extension(Json& root, const std::string& name) {
  for (const char* key : {"extensionsUsed", "extensionsRequired"}) {
    if (!root.contains(key) || !root[key].is_array()) continue;
    std::erase(root[key].get_ref<Json::array_t&>(), name);
    if (root[key].empty()) root.erase(key);
  }
}

void erase_extension(Json& object, const std::string& name) {
  const auto extensions = object.find("extensions");
  if (extensions != object.end() && extensions->is_object() && extensions->erase(name) > 0 &&
      extensions->empty())
    object.erase(extensions);
}

uint32_t append(Json& root, const char* array, Json item) {
  root[array].push_back(std::move(item));
  return static_cast<uint32_t>(root[array].size() - 1);
}

Json json_of(const ElementType& type) {
  Json json = {{"componentType", type.component}, {"type", type.name()}};
  if (type.normalized) json["normalized"] = true;
  return json;
}

uint32_t append_accessor(Document& document, Accessor accessor) {
  Json json = json_of(accessor.type);
  json["count"] = accessor.count();
  document.accessors.push_back(std::make_shared<Accessor>(std::move(accessor)));
  return append(document.json, "accessors", std::move(json));
}

}  // namespace ptm::gltf
