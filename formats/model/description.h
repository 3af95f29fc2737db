#pragma once
// What a reader must know before a model's streams.

#include <memory>

#include "formats/common/bytes.h"
#include "formats/common/material.h"
#include "formats/common/viewpoint.h"
#include "formats/pmesh/surface.h"

namespace ptm::model {

struct TextureEntry {
  std::string name;               ///< The source's.
  uint64_t size = 0;              ///< Of its file.
  std::array<uint8_t, 4> mean{};  ///< RGBA, to show until some of it has come.

  bool operator==(const TextureEntry&) const = default;
};

struct Manifest;

struct Description {
  glm::dvec3 origin{0};  ///< Bounds are relative to it, and in version 1 all positions are.
  pmesh::Layout layout;
  pmesh::Counts whole;
  // These three are of the default scene, in its rest pose and with every copy.
  Box bounds;
  uint32_t shown_triangles = 0;
  uint32_t base_triangles = 0;
  uint64_t mesh_size = 0;
  std::vector<TextureEntry> textures;
  std::vector<Viewpoint> viewpoints;
  std::vector<Material> materials;
  std::shared_ptr<const Manifest> manifest;  ///< Version 1 has none.

  bool operator==(const Description&) const = default;
};

/// As version 2 if it has a manifest.
Bytes encode_description(const Description& description);

/// Empty while `prefix`, of the description's stream, is too short.
std::optional<Description> decode_description(ByteSpan prefix, uint8_t version);

}  // namespace ptm::model
