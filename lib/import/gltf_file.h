#pragma once

#include "formats/gltf/document.h"
#include "lib/import/gltf_buffers.h"

namespace ptm::gltf {

/// A glTF file with its accessors read and checked. Its images are read only when they are wanted.
class File {
 public:
  /// `file` must outlive it.
  File(ByteSpan file, SceneBuilder& builder);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File() = default;

  /// Its JSON still says where things were stored.
  [[nodiscard]] const Document& document() const { return document_; }
  [[nodiscard]] const Graph& graph() const { return graph_; }
  /// Adds it to the builder's. There is none if its file is missing, unless it is a base colour.
  std::optional<uint32_t> texture_of(uint32_t image, std::optional<TextureRole> role);

  /// With all its images, and the buffer views that nothing we know of uses.
  Document whole() &&;

 private:
  uint32_t roughness_image(uint32_t image, float gloss);
  void take_images();
  void take_views();

  SceneBuilder& builder_;
  Chunks chunks_;
  Document document_;
  Buffers buffers_;
  Graph graph_;
  std::map<uint32_t, uint32_t> made_images_;     ///< The builder's textures, for those we add.
  std::map<uint32_t, uint32_t> carried_images_;  ///< The builder's textures that have their files.
};

}  // namespace ptm::gltf
