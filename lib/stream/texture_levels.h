#pragma once

#include "formats/texture/texture.h"

namespace ptm {

/// What a client has of one texture. As in the paper, levels count from the smallest here. A copy
/// is cheap, and may grow on another thread while the original is only read.
class TextureLevels {
 public:
  /// With no levels, and none to come.
  TextureLevels() = default;
  /// From the start of the file: its header and one level or more.
  explicit TextureLevels(ByteSpan prefix);

  [[nodiscard]] size_t count() const { return images_.size(); }
  [[nodiscard]] size_t total() const { return shape_.level_count(); }
  [[nodiscard]] const MipChain& images() const { return images_; }

  /// The paper's S(L): the bytes that OpenGL needs for the first `levels`.
  [[nodiscard]] uint64_t resident_size(size_t levels) const;
  /// The bytes that it takes here, now and with one more level.
  [[nodiscard]] uint64_t held_size() const { return held_size_; }
  [[nodiscard]] uint64_t next_held_size() const { return next_held_size_; }

  /// Of the file, for the next level.
  [[nodiscard]] ByteRange next_range() const { return next_range_; }
  void add_next(ByteSpan bytes);
  void drop_finest();

 private:
  [[nodiscard]] uint32_t mip_level(size_t index) const {
    return static_cast<uint32_t>(total() - 1 - index);
  }
  [[nodiscard]] uint64_t pixels(size_t levels) const;
  void look_ahead();

  ImageShape shape_;
  std::shared_ptr<LevelDecoder> decoder_;
  MipChain images_;
  ByteRange next_range_;
  uint64_t held_size_ = 0;
  uint64_t next_held_size_ = 0;
};

}  // namespace ptm
