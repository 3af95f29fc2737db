#include "formats/texture/prefix_decoder.h"

#include "formats/ptm/decode.h"
#include "formats/ptm/pyramid.h"

namespace ptm {

PrefixDecoder::PrefixDecoder(const std::array<uint8_t, 4>& stand_in)
    : stand_in_(stand_in), image_{{1, 1, 4, 8}, to_bytes(stand_in)} {}

void PrefixDecoder::open() {
  if (pending_.size() < spiht::kFormat.magic.size()) return;
  if (spiht::kFormat.matches(pending_)) {
    lossy_ = spiht::read_header(pending_);
    if (lossy_) decoder_ = spiht::Decoder::open(lossy_->coding);
  } else {
    lossless_ = lossless::read_header(pending_);
    if (lossless_) level_ = lossless_->shape.level_count();
  }
}

void PrefixDecoder::feed(ByteSpan bytes) {
  if (bytes.empty()) return;
  pending_.insert(pending_.end(), bytes.begin(), bytes.end());
  fed_ += bytes.size();
  if (!lossy_ && !lossless_) open();
  if (lossless_) decode_levels();
  if (!lossy_) return;
  const uint64_t first = fed_ - pending_.size();
  const uint64_t begin = std::max(first, lossy_->pieces.front().range.begin);
  const uint64_t end = std::min(fed_, lossy_->pieces.back().range.end);
  if (begin < end) decoder_->feed(ByteRange{begin - first, end - first}.of(pending_));
  progress_ = end;
  pending_.clear();
}

void PrefixDecoder::decode_levels() {
  while (level_ > 0 && lossless_->levels[level_ - 1].range.end <= fed_) {
    const ByteRange range = lossless_->levels[--level_].range;
    const uint64_t first = fed_ - pending_.size();
    image_ = lossless::decode_level(*lossless_, level_,
                                    ByteRange{range.begin - first, range.end - first}.of(pending_),
                                    progress_ == 0 ? nullptr : &image_);
    pending_ = to_bytes(ByteRange{range.end - first, pending_.size()}.of(pending_));
    progress_ = range.end;
  }
}

Image PrefixDecoder::image(uint32_t level) const {
  if (lossy_) return decoder_->image(std::min(level, lossy_->coding.shape.level_count() - 1));
  Image image = image_;
  for (uint32_t at = level_; at < level && image.shape.pixel_count() > 1; ++at)
    image = lossless::halve(image);
  return image;
}

uint32_t PrefixDecoder::useful_level() const {
  if (!lossy_ || progress_ == lossy_->level_ends[0]) return 0;
  uint32_t level = 0;
  while (!spiht::says_much(lossy_->coding.shape.level(level), progress_)) ++level;
  return level;
}

}  // namespace ptm
