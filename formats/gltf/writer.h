#pragma once

#include <glm/mat4x4.hpp>

#include "formats/common/light.h"
#include "formats/common/material.h"
#include "formats/common/mesh.h"
#include "formats/common/viewpoint.h"
#include "formats/gltf/document.h"

namespace ptm::gltf {

/// With one scene, which is empty.
Document empty_document();

/// Its numbers as floats.
template <class Vector>
Accessor accessor_for() {
  return {{.rows = Vector::length()}};
}

/// Adds the mesh's accessors, and returns a primitive that has them and its material.
Json add_primitive(Document& document, const Mesh& mesh);

/// Sets the node's place, as a matrix unless that is the identity.
Json placed(Json node, const glm::dmat4& transform);
/// As a root of the first scene.
void add_root(Json& root, Json node);
/// Returns the node that looks through it.
Json add_camera(Json& root, const Viewpoint& view);
/// With a node of its own, as a root of the first scene.
void add_light(Json& root, const Light& light);

/// Adds materials to a document, with their images, textures and samplers.
class MaterialWriter {
 public:
  explicit MaterialWriter(Document& document) : document_(document) {}

  void add_image(uint32_t texture, const std::string& name);
  /// Its textures' images must have been added.
  Json json_of(const Material& material);
  /// Adds them all. glTF wants every UV set that a material uses, so a primitive gets zeros for
  /// one that it lacks.
  void add_all(std::span<const Material> materials);

 private:
  uint32_t shared(const char* array, const Json& item);
  Json texture_info(const TextureUse& use);
  Json& extension(Json& owner, const std::string& name);
  void add_missing_uvs(Json& primitive, const Material& material);

  Document& document_;
  std::map<uint32_t, uint32_t> image_of_texture_;
  std::map<Json, uint32_t> indices_;  ///< Of samplers and textures.
};

}  // namespace ptm::gltf
