#pragma once

#include <list>

#include "formats/gltf/graph.h"
#include "lib/import/scene_builder.h"

namespace ptm::gltf {

/// A .gltf file is all JSON.
struct Chunks {
  ByteSpan json;
  ByteSpan binary;
  size_t others = 0;
};

Chunks chunks_of(ByteSpan file);

/// The data behind a glTF file's JSON. Every index and range is checked.
class Buffers {
 public:
  /// The JSON and the chunk must outlive it.
  Buffers(const Json& json, ByteSpan binary_chunk, SceneBuilder& builder);

  /// `index` names a buffer view.
  ByteSpan view(const Member& index);
  ByteSpan view(uint32_t index);
  /// Whether it has been asked for.
  [[nodiscard]] bool has_read(uint32_t view) const { return views_.contains(view); }
  std::shared_ptr<const Accessor> accessor(uint32_t index, const ElementType& type);
  /// Before room is made for that many. A few bytes can name the same data any number of times.
  void spend(uint64_t numbers);

 private:
  ByteSpan buffer(const Member& index);
  ByteSpan range_in_buffer(const Member& view, uint32_t index);
  /// `source` has a buffer view and an offset.
  std::vector<uint32_t> read_elements(const Member& source, const ElementType& type,
                                      uint64_t count);
  void apply_sparse(const Member& sparse, Accessor& accessor);

  Member root_;
  ByteSpan binary_chunk_;
  SceneBuilder& builder_;
  std::map<uint32_t, ByteSpan> buffers_;
  std::map<uint32_t, ByteSpan> views_;
  std::list<Bytes> storage_;
  std::map<Json, std::shared_ptr<const Accessor>> known_;  ///< By where and what they are.
  uint64_t numbers_left_;
  uint64_t numbers_for_a_byte_;
};

/// The content of a "data:" URI.
Bytes decode_data_uri(const Member& json);

}  // namespace ptm::gltf
