#pragma once
// A model's glTF document, and where its data is.

#include "formats/gltf/document.h"
#include "formats/model/part.h"

namespace ptm::model {

struct Description;

struct Manifest {
  /// Reads the graph and finds the parts.
  explicit Manifest(gltf::Document first);
  Manifest(const Manifest&) = delete;
  Manifest& operator=(const Manifest&) = delete;
  ~Manifest() = default;

  gltf::Document document;  ///< With the data of the first block only.
  gltf::Graph graph;
  std::vector<Part> parts;
  std::vector<Frame> frames;
  std::vector<uint32_t> part_of_group;

  Bytes first_block;                  ///< As it is coded.
  std::vector<uint64_t> block_sizes;  ///< Of the others, which are the data stream.
  uint64_t finish_size = 0;           ///< It ends that stream.
  bool is_lossless = false;

  [[nodiscard]] uint64_t data_size() const;
  /// With every copy that the default scene shows.
  [[nodiscard]] uint64_t shown_triangles() const;
};

/// The part of a description that version 2 has in place of materials, a layout and viewpoints.
void write_manifest(ByteWriter& out, const Description& description);
/// The description must have its textures. Sets all that follows from the manifest too.
void read_manifest(ByteReader& reader, Description& description);

/// Its own, or for version 1, one with a node and a mesh for each kind of triangle.
std::shared_ptr<const Manifest> manifest_of(const Description& description);

}  // namespace ptm::model
