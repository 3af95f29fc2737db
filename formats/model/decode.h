#pragma once

#include "formats/model/assembler.h"
#include "formats/model/units.h"
#include "formats/pmesh/decode.h"
#include "formats/texture/prefix_decoder.h"

namespace ptm::model {

/// Counts the triangles that a growing surface shows, with every copy.
class ShownTriangles {
 public:
  /// Throws if a part has more than it states.
  uint32_t count(const Description& description, const pmesh::Surface& surface);

 private:
  std::vector<uint32_t> by_part_;
  uint32_t counted_ = 0;
  uint64_t shown_ = 0;
};

/// Takes the next bytes of a texture's file, for a reader that decodes them later or elsewhere.
using TextureSink = std::function<void(uint32_t texture, ByteSpan bytes)>;

/// Decodes a .pmesh or .ptmodel file as its bytes come, each only once. For one thread at a time.
class Decoder {
 public:
  /// The next bytes of the file, however many. Only whole units count.
  void feed(ByteSpan bytes);
  /// Leaves its own textures at their means.
  void feed(ByteSpan bytes, const TextureSink& sink);
  /// For a sink that wants them decoded after all.
  void feed_texture(uint32_t texture, ByteSpan bytes) { textures_[texture].feed(bytes); }

  [[nodiscard]] const UnitReader& reader() const { return reader_; }
  /// With every copy that the default scene shows.
  [[nodiscard]] uint32_t triangle_count() const { return triangles_; }
  /// Grows whenever an accessor may have changed.
  [[nodiscard]] uint64_t revision() const {
    return steps_ + (assembler_ ? assembler_->blocks_here() : 0);
  }
  [[nodiscard]] std::span<const PrefixDecoder> textures() const { return textures_; }

  // These need the description.
  [[nodiscard]] const pmesh::Surface& surface() const { return mesh_->surface(); }
  [[nodiscard]] const Assembler& assembler();
  /// For version 1, whose triangles are all in their places.
  [[nodiscard]] std::vector<Mesh> meshes() const { return mesh_->meshes(); }

 private:
  UnitReader reader_;
  std::optional<pmesh::Decoder> mesh_;
  std::optional<Assembler> assembler_;  ///< For version 1, only once it is asked for.
  std::vector<PrefixDecoder> textures_;
  ShownTriangles shown_;
  uint32_t triangles_ = 0;
  uint64_t steps_ = 0;
};

/// The streams of a file, or of the whole units of a prefix.
struct Contents {
  /// Throws "truncated" unless there is a step of the mesh.
  explicit Contents(ByteSpan prefix);

  [[nodiscard]] const Description& description() const { return *reader.description(); }
  /// The finest level that shows no more than `triangles`, which may be none.
  [[nodiscard]] pmesh::Surface surface(uint32_t triangles = UINT32_MAX) const;
  /// With all that has come of the data stream.
  [[nodiscard]] Assembler assembler() const;

  UnitReader reader;
  uint32_t steps = 0;
  Bytes mesh;
  std::vector<Bytes> textures;
  Bytes data;
};

}  // namespace ptm::model
