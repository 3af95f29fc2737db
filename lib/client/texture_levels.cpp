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

size_t TextureLevels::images_from(size_t levels) const {
  if (entry_->lossless || levels == 1) return levels;
  return total() -
         lossy_level_shown(entry_->shape, mip_level(levels - 1), entry_->levels[levels - 1].end);
}

void TextureLevels::grow(size_t levels, Bytes prefix) {
  check_texture_fits(prefix, *entry_);
  check_sections(prefix);
  bytes_ = std::make_shared<const Bytes>(std::move(prefix));
  count_ = levels;
}

void TextureLevels::decode(size_t images) {
  // The mean is not of the texture's own channels.
  if (images_.size() == 1) images_.clear();
  images_ = decode_mip_chain(*bytes_, mip_level(images - 1), std::move(images_));
}

void TextureLevels::keep_levels(size_t levels) {
  if (levels >= count_) return;
  count_ = std::max<size_t>(levels, 1);
  bytes_ = std::make_shared<const Bytes>(
      to_bytes(ByteRange{0, count_ == 1 ? 0 : entry_->levels[count_ - 1].end}.of(*bytes_)));
  keep_images(images_from(count_));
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
