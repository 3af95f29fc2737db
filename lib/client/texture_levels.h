#pragma once

#include "formats/scene/catalogue.h"
#include "formats/texture/texture.h"

namespace ptm {

/// What a client has of one texture. As in the paper, levels count from the smallest here. A copy
/// is cheap, and may grow on another thread while the original is only read.
class TextureLevels {
 public:
  /// With its mean colour as the first level. `entry` must outlive it.
  explicit TextureLevels(const scene::TextureEntry& entry);

  [[nodiscard]] const scene::TextureEntry& entry() const { return *entry_; }
  /// The levels that are complete.
  [[nodiscard]] size_t count() const { return count_; }
  [[nodiscard]] size_t total() const { return entry_->levels.size(); }
  /// A lossy texture has more than are complete.
  [[nodiscard]] const MipChain& images() const { return images_; }

  [[nodiscard]] uint32_t mip_level(size_t index) const {
    return static_cast<uint32_t>(total() - 1 - index);
  }
  /// The paper's S(L): the bytes that the GPU needs for the first `levels`.
  [[nodiscard]] uint64_t resident_size(size_t levels) const;
  /// The bytes that each image takes here, the decoder's being with the last: now, and once
  /// `levels` are complete.
  [[nodiscard]] std::vector<uint64_t> held_sizes() const;
  [[nodiscard]] std::vector<uint64_t> held_sizes(size_t levels) const;

  /// Of the file: what it lacks for `levels` to be complete.
  [[nodiscard]] ByteRange range_for(size_t levels) const;
  void grow(size_t levels, ByteSpan bytes);
  /// A lossy texture needs its file from the start after this, since a copy may have gone ahead.
  void keep_images(size_t images);

 private:
  [[nodiscard]] std::vector<uint64_t> sizes_of(size_t images, size_t decoded_levels) const;

  const scene::TextureEntry* entry_;
  std::shared_ptr<LevelDecoder> decoder_;  ///< Without one, it needs the file from its start.
  MipChain images_;
  size_t count_ = 1;
};

/// Throws unless the file that starts so is what the entry describes.
void check_texture_fits(ByteSpan prefix, const scene::TextureEntry& entry);

}  // namespace ptm
