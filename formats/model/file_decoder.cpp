#include "formats/model/file_decoder.h"

#include "formats/texture/texture.h"

namespace ptm {

void FileDecoder::feed(ByteSpan bytes) {
  feed(bytes, [this](uint32_t texture, ByteSpan own) {
    model_ ? model_->feed_texture(texture, own) : texture_->feed(own);
  });
}

void FileDecoder::feed(ByteSpan bytes, const model::TextureSink& sink) {
  fed_ += bytes.size();
  pending_.insert(pending_.end(), bytes.begin(), bytes.end());
  if (!model_ && !texture_) {
    if (pending_.size() < lossless::kFormat.magic.size()) return;
    if (model::is_model(pending_)) {
      model_.emplace();
    } else if (!ptm::is_texture(pending_)) {
      throw_unsupported("not a .ptm, .spiht, .pmesh or .ptmodel file");
    }
  }
  if (model_) {
    model_->feed(std::exchange(pending_, {}), sink);
    if (const auto& header = model_->reader().header()) size_ = header->file_size;
  } else {
    feed_texture(sink);
  }
  expect(fed_ <= size_.value_or(fed_), "there are bytes after the last section");
}

/// Passes on each section once it is whole and checked.
void FileDecoder::feed_texture(const model::TextureSink& sink) {
  ByteReader rest(pending_);
  if (!texture_) {
    const std::optional<Index> index =
        read_index(spiht::kFormat.matches(pending_) ? spiht::kFormat : lossless::kFormat, pending_);
    if (!index) return;
    size_ = index->file_size();
    sections_.assign(index->sections.rbegin(), index->sections.rend());
    texture_.emplace(std::array<uint8_t, 4>{});
    sink(0, rest.take(index->size));
  }
  for (; !sections_.empty() && sections_.back().range.end <= fed_; sections_.pop_back())
    sink(0, sections_.back().verified(rest.take(sections_.back().range.size())));
  if (rest.remaining() < pending_.size()) pending_ = to_bytes(rest.take_rest());
}

std::span<const PrefixDecoder> FileDecoder::textures() const {
  if (model_) return model_->textures();
  return texture_ ? std::span(&*texture_, 1) : std::span<const PrefixDecoder>();
}

model::Decoder* FileDecoder::model() {
  return model_ && model_->reader().description() ? &*model_ : nullptr;
}

}  // namespace ptm
