#pragma once

#include "formats/texture/texture.h"

namespace ptm {

/// Needs nothing else, so any thread or worker can give it to the decode() of its format.
struct TextureJob {
  uint32_t texture = 0;
  Bytes prefix;
  uint32_t level = 0;
  enum class Codec : uint8_t {
    spiht,
    rare_spiht,
    ptm
  } codec = Codec::spiht;  ///< Version 1 and raw bits are rare.
};

/// A texture that is kept as the bytes of its file, and decoded anew each time that those have
/// grown by half. A SPIHT decoder that could go on from where it was takes 50 times their memory.
class PackedTexture {
 public:
  void feed(ByteSpan bytes);

  /// Empty until its header has come.
  [[nodiscard]] const std::optional<TextureLayout>& layout() const { return layout_; }

  // These need the layout.

  /// The bytes that have yet to come before that mip level is good enough.
  [[nodiscard]] uint64_t lacks(uint32_t level) const;
  /// What the GPU needs for that level and the smaller ones.
  [[nodiscard]] uint64_t resident_size(uint32_t level) const;
  /// For a picture of that level or a coarser one, if it would differ enough from the last job's.
  /// With `is_last`, any difference is enough.
  std::optional<TextureJob> take_job(uint32_t number, uint32_t level, bool is_last);

 private:
  [[nodiscard]] uint64_t enough_for(uint32_t level) const;

  Bytes bytes_;
  std::optional<TextureLayout> layout_;
  uint64_t given_size_ = 0;
  uint32_t given_level_ = 0;
};

}  // namespace ptm
