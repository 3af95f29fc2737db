#pragma once

#include "formats/scene/catalogue.h"
#include "formats/texture/texture.h"

namespace ptm {

/// What a client has of one texture: a prefix of its file, and the images that it needs of that.
/// As in the paper, levels count from the smallest here. A copy is cheap, and may grow on another
/// thread while the original is only read.
class TextureLevels {
 public:
  /// With its mean colour as the first level. `entry` must outlive it.
  explicit TextureLevels(const scene::TextureEntry& entry);

  [[nodiscard]] const scene::TextureEntry& entry() const { return *entry_; }
  /// The levels whose bytes are here.
  [[nodiscard]] size_t count() const { return count_; }
  [[nodiscard]] size_t total() const { return entry_->levels.size(); }
  /// How many images the bytes of so many levels give. For a lossy texture that is more.
  [[nodiscard]] size_t images_from(size_t levels) const;
  [[nodiscard]] const MipChain& images() const { return images_; }

  [[nodiscard]] uint32_t mip_level(size_t index) const {
    return static_cast<uint32_t>(total() - 1 - index);
  }
  /// The paper's S(L): the bytes that the GPU needs for the first `levels`.
  [[nodiscard]] uint64_t resident_size(size_t levels) const;
  /// What one image takes here.
  [[nodiscard]] uint64_t image_size(size_t index) const {
    return index == 0 ? 0 : entry_->shape.level(mip_level(index)).byte_size();
  }

  [[nodiscard]] ByteSpan prefix() const { return ByteSpan(*bytes_); }
  /// Of the file: what it lacks for `levels` to be complete.
  [[nodiscard]] ByteRange range_for(size_t levels) const {
    return {bytes_->size(), entry_->levels[levels - 1].end};
  }
  /// Takes and checks the whole prefix of so many levels.
  void grow(size_t levels, Bytes prefix);
  /// Makes that many images, of the bytes that are here.
  void decode(size_t images);
  /// The next one, as a copy has decoded it.
  void add_image(std::shared_ptr<const Image> image) { images_.push_back(std::move(image)); }
  void keep_images(size_t images) { images_.resize(std::min(images, images_.size())); }
  void keep_levels(size_t levels);

 private:
  const scene::TextureEntry* entry_;
  std::shared_ptr<const Bytes> bytes_ = std::make_shared<Bytes>();
  MipChain images_;
  size_t count_ = 1;
};

/// Throws unless the file that starts so is what the entry describes.
void check_texture_fits(ByteSpan prefix, const scene::TextureEntry& entry);

}  // namespace ptm
