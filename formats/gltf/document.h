#pragma once

#include <map>

#include "formats/common/json.h"
#include "formats/gltf/accessor.h"

namespace ptm::gltf {

/// By their index. Only those that may be meant by something other than an accessor.
using Views = std::map<uint32_t, Bytes>;

/// A glTF file, less how it was stored. The JSON has no buffers. Its accessors say only what their
/// elements are and how many, its buffer views are null unless they are among `views`, and its
/// images have no URI.
struct Document {
  Json json;
  Accessors accessors;
  Views views;
  /// For each image, which of the textures that go with the document has its pixels. None has, if
  /// the image is of a kind that we do not read; its file is then in a buffer view.
  std::vector<std::optional<uint32_t>> image_textures;
};

/// Adds the name to `extensionsUsed`.
void use_extension(Json& root, const std::string& name);
/// From `extensionsUsed` and `extensionsRequired`.
void forget_extension(Json& root, const std::string& name);
/// From one object.
void erase_extension(Json& object, const std::string& name);

/// Appends to an array of the root, and returns the index.
uint32_t append(Json& root, const char* array, Json item);
uint32_t append_accessor(Document& document, Accessor accessor);
/// What an accessor's JSON says of its elements.
Json json_of(const ElementType& type);

}  // namespace ptm::gltf
