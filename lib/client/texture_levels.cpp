#include "lib/client/texture_levels.h"

namespace ptm {

TextureLevels::TextureLevels(const scene::TextureEntry& entry)
    : entry_(&entry), images_{std::make_shared<Image>(Image{{1, 1, 4, 8}, to_bytes(entry.mean)})} {}

uint64_t TextureLevels::resident_size(size_t levels) const {
  constexpr uint64_t kRgba = 4;
  uint64_t pixels = 0;
  for (size_t i = 0; i < levels; ++i) pixels += entry_->shape.level(mip_level(i)).pixel_count();
  return pixels * kRgba;
}

std::vector<uint64_t> TextureLevels::sizes_of(size_t images, size_t decoded_levels) const {
  std::vector<uint64_t> sizes(images);
  for (size_t i = 1; i < images; ++i) sizes[i] = entry_->shape.level(mip_level(i)).byte_size();
  if (!entry_->lossless && decoded_levels > 0 && decoded_levels < total())
    sizes.back() += lossy_working_size(entry_->shape, mip_level(decoded_levels - 1),
                                       entry_->levels[decoded_levels - 1].end);
  return sizes;
}

std::vector<uint64_t> TextureLevels::held_sizes() const {
  return sizes_of(images_.size(), decoder_ ? count_ : 0);
}

std::vector<uint64_t> TextureLevels::held_sizes(size_t levels) const {
  if (entry_->lossless) return sizes_of(levels, levels);
  return sizes_of(total() - lossy_level_shown(entry_->shape, mip_level(levels - 1),
                                              entry_->levels[levels - 1].end),
                  levels);
}

ByteRange TextureLevels::range_for(size_t levels) const {
  return {decoder_ ? entry_->levels[count_ - 1].end : 0, entry_->levels[levels - 1].end};
}

void TextureLevels::grow(size_t levels, ByteSpan bytes) {
  if (!decoder_) {
    check_texture_fits(bytes, *entry_);
    decoder_ = LevelDecoder::open(bytes);
    images_.clear();
  }
  decoder_->add(mip_level(levels - 1), bytes, images_);
  count_ = levels;
  if (!entry_->lossless && count_ == total()) decoder_.reset();
}

void TextureLevels::keep_images(size_t images) {
  images_.resize(std::min(images, images_.size()));
  count_ = std::min(count_, images);
  if (!entry_->lossless) decoder_.reset();
}

void check_texture_fits(ByteSpan prefix, const scene::TextureEntry& entry) {
  const TextureLayout layout = texture_layout(prefix);
  expect(layout.shape == entry.shape && layout.lossless == entry.lossless &&
             std::equal(
                 entry.levels.begin(), entry.levels.end(), layout.level_ends.rbegin(),
                 [](const scene::TextureLevel& level, uint64_t end) { return level.end == end; }),
         "a texture is not as the scene's map describes it");
}

}  // namespace ptm
