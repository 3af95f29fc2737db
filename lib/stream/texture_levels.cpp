#include "lib/stream/texture_levels.h"

namespace ptm {

TextureLevels::TextureLevels(ByteSpan prefix)
    : shape_(texture_layout(prefix).shape), decoder_(LevelDecoder::open(prefix)) {
  // A few bytes can hold all of a plain texture, but its large levels must wait for their memory.
  constexpr uint64_t kMostPixels = 2048;
  look_ahead();
  while (count() < total() && next_range_.end <= prefix.size() &&
         pixels(count() + 1) <= kMostPixels)
    add_next(next_range_.of(prefix));
  expect(count() > 0, "a texture's preview has no level");
}

uint64_t TextureLevels::pixels(size_t levels) const {
  uint64_t sum = 0;
  for (size_t i = 0; i < levels; ++i) sum += shape_.level(mip_level(i)).pixel_count();
  return sum;
}

uint64_t TextureLevels::resident_size(size_t levels) const {
  constexpr uint64_t kRgba = 4;
  return pixels(levels) * kRgba;
}

void TextureLevels::look_ahead() {
  if (count() == total()) return;
  const uint32_t level = mip_level(count());
  next_range_ = decoder_->needs(level);
  next_held_size_ = (pixels(count() + 1) * shape_.pixel_size()) + decoder_->working_size(level);
}

void TextureLevels::add_next(ByteSpan bytes) {
  decoder_->add(mip_level(count()), bytes, images_);
  held_size_ = next_held_size_;
  look_ahead();
}

void TextureLevels::drop_finest() {
  images_.pop_back();
  decoder_->forget();
  held_size_ = pixels(count()) * shape_.pixel_size();
  look_ahead();
}

}  // namespace ptm
