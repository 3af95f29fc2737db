#pragma once

#include "formats/model/decode.h"

namespace ptm {

/// Decodes a texture or a model, whichever its first bytes show it to be.
class FileDecoder {
 public:
  void feed(ByteSpan bytes);
  /// The sink gets the checked bytes of the textures, which are then not decoded here.
  void feed(ByteSpan bytes, const model::TextureSink& sink);

  /// Of the whole file, once its index has come.
  [[nodiscard]] std::optional<uint64_t> size() const { return size_; }
  [[nodiscard]] bool is_texture() const { return texture_.has_value(); }
  [[nodiscard]] bool is_complete() const { return size_ == fed_; }
  [[nodiscard]] std::span<const PrefixDecoder> textures() const;
  /// Null until the description of one has come.
  model::Decoder* model();

 private:
  void feed_texture(const model::TextureSink& sink);

  Bytes pending_;
  uint64_t fed_ = 0;
  std::optional<uint64_t> size_;
  std::optional<model::Decoder> model_;
  std::optional<PrefixDecoder> texture_;
  std::vector<Section> sections_;  ///< Those of a texture that are still to come, last first.
};

}  // namespace ptm
