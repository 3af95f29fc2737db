#pragma once

#include "formats/model/units.h"
#include "formats/pmesh/decode.h"
#include "formats/texture/prefix_decoder.h"

namespace ptm::model {

/// Decodes a .pmesh or .ptmodel file as its bytes come, each only once. For one thread at a time.
class Decoder {
 public:
  /// The next bytes of the file, however many. Only whole units count.
  void feed(ByteSpan bytes);

  [[nodiscard]] const UnitReader& reader() const { return reader_; }

  /// Empty until there is a description.
  [[nodiscard]] std::vector<Mesh> meshes() const {
    return mesh_ ? mesh_->meshes() : std::vector<Mesh>();
  }
  [[nodiscard]] uint32_t triangle_count() const {
    return mesh_ ? mesh_->surface().triangle_count() : 0;
  }
  [[nodiscard]] std::span<const PrefixDecoder> textures() const { return textures_; }

 private:
  UnitReader reader_;
  std::optional<pmesh::Decoder> mesh_;
  std::vector<PrefixDecoder> textures_;
};

/// The streams of a file, or of the whole units of a prefix.
struct Contents {
  /// Throws "truncated" unless there is a step of the mesh.
  explicit Contents(ByteSpan prefix);

  [[nodiscard]] const Description& description() const { return *reader.description(); }
  /// The finest level that has no more than `triangles`, which may be none.
  [[nodiscard]] pmesh::Surface surface(uint32_t triangles = UINT32_MAX) const;

  UnitReader reader;
  uint32_t steps = 0;
  Bytes mesh;
  std::vector<Bytes> textures;
};

}  // namespace ptm::model
