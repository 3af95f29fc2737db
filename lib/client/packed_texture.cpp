#include "lib/client/packed_texture.h"

#include "formats/spiht/header.h"

namespace ptm {

void PackedTexture::feed(ByteSpan bytes) {
  if (bytes.empty()) return;
  bytes_.insert(bytes_.end(), bytes.begin(), bytes.end());
  if (!layout_) layout_ = read_texture_layout(bytes_);
}

uint64_t PackedTexture::enough_for(uint32_t level) const {
  // Beyond 4 bits for a texel, a lossy one gains what only a closer look would show.
  constexpr uint64_t kAlwaysWanted = 4 << 10;
  const uint64_t end = layout_->level_ends[level];
  const uint64_t plenty = std::max(kAlwaysWanted, layout_->shape.level(level).pixel_count() / 2);
  return layout_->lossless || level == 0 ? end : std::min(end, plenty);
}

uint64_t PackedTexture::lacks(uint32_t level) const {
  return enough_for(level) - std::min<uint64_t>(enough_for(level), bytes_.size());
}

uint64_t PackedTexture::resident_size(uint32_t level) const {
  constexpr uint64_t kRgba = 4;
  uint64_t pixels = 0;
  for (; level < layout_->shape.level_count(); ++level)
    pixels += layout_->shape.level(level).pixel_count();
  return kRgba * pixels;
}

std::optional<TextureJob> PackedTexture::take_job(uint32_t number, uint32_t level, bool is_last) {
  const std::optional<uint32_t> useful = useful_level(*layout_, bytes_.size());
  if (!useful) return std::nullopt;
  const bool must_shrink = given_level_ < level;
  const bool is_complete = lacks(level) == 0;
  level = std::max(level, *useful);
  // The bytes of a lossy texture's next level still improve this one.
  const uint32_t deepest = layout_->lossless || level == 0 ? level : level - 1;
  const uint64_t size = std::min<uint64_t>(bytes_.size(), layout_->level_ends[deepest]);
  if (size == given_size_ && level == given_level_) return std::nullopt;
  const bool reaches_its_level =
      is_complete && (level != given_level_ || given_size_ < enough_for(level));
  if (!is_last && !must_shrink && !reaches_its_level && 2 * size < 3 * given_size_)
    return std::nullopt;
  given_size_ = size;
  given_level_ = level;
  TextureJob job{number, to_bytes(ByteRange{0, size}.of(bytes_)), level, TextureJob::Codec::ptm};
  if (!layout_->lossless)
    job.codec = spiht::whole_header(bytes_).coding.is_usual() ? TextureJob::Codec::spiht
                                                              : TextureJob::Codec::rare_spiht;
  return job;
}

}  // namespace ptm
