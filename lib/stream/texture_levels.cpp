#include "lib/stream/texture_levels.h"

#include "formats/ptm/decode.h"

namespace ptm {

TextureLevels::TextureLevels(ByteSpan prefix)
    : header_(std::make_shared<lossless::Header>(lossless::whole_header(prefix))) {
  while (count() < total() && next_range().end <= prefix.size()) add_next(next_range().of(prefix));
  expect(count() > 0, "a texture's preview has no level");
}

uint64_t TextureLevels::pixels(size_t levels) const {
  uint64_t sum = 0;
  for (size_t i = 0; i < levels; ++i) sum += header_->shape.level(mip_level(i)).pixel_count();
  return sum;
}

uint64_t TextureLevels::resident_size(size_t levels) const {
  constexpr uint64_t kRgba = 4;
  return pixels(levels) * kRgba;
}

uint64_t TextureLevels::held_size(size_t levels) const {
  return header_ ? pixels(levels) * header_->shape.pixel_size() : 0;
}

ByteRange TextureLevels::next_range() const { return header_->levels[mip_level(count())].range; }

void TextureLevels::add_next(ByteSpan bytes) {
  const Image* parent = images_.empty() ? nullptr : images_.back().get();
  images_.push_back(
      std::make_shared<Image>(lossless::decode_level(*header_, mip_level(count()), bytes, parent)));
}

}  // namespace ptm
