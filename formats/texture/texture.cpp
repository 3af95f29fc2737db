#include "formats/texture/texture.h"

#include <fmt/core.h>

#include "formats/ptm/decode.h"
#include "formats/ptm/pyramid.h"
#include "formats/spiht/decode.h"

namespace ptm {
namespace {

/// A prefix too short to tell is taken for either; both say that it is truncated.
bool is_spiht(ByteSpan prefix) {
  return spiht::kFormat.matches(prefix) || spiht::kFormat.magic.starts_with(as_text(prefix));
}

class PtmLevels : public LevelDecoder {
 public:
  explicit PtmLevels(lossless::Header header) : header_(std::move(header)) {}

  [[nodiscard]] ByteRange needs(uint32_t level) const override {
    return header_.levels[level].range;
  }

  void add(uint32_t level, ByteSpan bytes, MipChain& chain) override {
    const Image* parent = chain.empty() ? nullptr : chain.back().get();
    chain.push_back(std::make_shared<Image>(lossless::decode_level(header_, level, bytes, parent)));
  }

 private:
  lossless::Header header_;
};

class SpihtLevels : public LevelDecoder {
 public:
  explicit SpihtLevels(spiht::Header header) : header_(std::move(header)) {}

  [[nodiscard]] ByteRange needs(uint32_t level) const override {
    return {next_piece_ == 0 ? stream_begin() : header_.pieces[next_piece_ - 1].range.end,
            header_.level_ends[level]};
  }

  void add(uint32_t level, ByteSpan bytes, MipChain& chain) override {
    spiht::Decoder& decoder = decoder_ ? *decoder_ : decoder_.emplace(header_.coding);
    size_t next = next_piece_;
    for (ByteReader reader(bytes); reader.remaining() > 0; ++next) {
      const Section& piece = header_.pieces.at(next);
      (void)piece.verified(reader.take(piece.range.size()));
    }
    decoder.feed(bytes);
    next_piece_ = next;
    // The smaller levels gain from these bytes too.
    chain = mip_chain(decoder.image(level));
    if (level == 0) forget();
  }

  /// A mark for each coefficient that it may have touched, and the three lists.
  [[nodiscard]] uint64_t working_size(uint32_t level) const override {
    constexpr uint64_t kListBytesPerByte = 64;
    if (level == 0) return 0;
    return header_.coding.shape.level(level - 1).sample_count() +
           (kListBytesPerByte * (header_.level_ends[level] - stream_begin()));
  }

  void forget() override {
    decoder_.reset();
    next_piece_ = 0;
  }

 private:
  [[nodiscard]] uint64_t stream_begin() const { return header_.pieces.front().range.begin; }

  spiht::Header header_;
  std::optional<spiht::Decoder> decoder_;
  size_t next_piece_ = 0;
};

}  // namespace

bool is_texture(ByteSpan prefix) {
  return lossless::kFormat.matches(prefix) || spiht::kFormat.matches(prefix);
}

TextureLayout texture_layout(ByteSpan prefix) {
  if (is_spiht(prefix)) {
    spiht::Header header = spiht::whole_header(prefix);
    return {spiht::kFormat, header.version, false, header.coding.shape,
            std::move(header.level_ends)};
  }
  const lossless::Header header = lossless::whole_header(prefix);
  TextureLayout layout{lossless::kFormat, header.version, true, header.shape};
  for (const Section& level : header.levels) layout.level_ends.push_back(level.range.end);
  return layout;
}

Image decode_texture(ByteSpan prefix, uint32_t level, ForEach for_each) {
  const TextureLayout layout = texture_layout(prefix);
  check_level(layout.shape, level);
  const uint64_t end = layout.level_ends[level];
  if (prefix.size() < end)
    throw_truncated(
        fmt::format("level {} needs {} bytes, and {} are there", level, end, prefix.size()));
  return layout.lossless ? lossless::decode(prefix, level, for_each)
                         : spiht::decode(prefix, level, end);
}

MipChain mip_chain(Image image) {
  MipChain chain;
  for (Image& level : lossless::pyramid(std::move(image)))
    chain.insert(chain.begin(), std::make_shared<Image>(std::move(level)));
  return chain;
}

std::unique_ptr<LevelDecoder> LevelDecoder::open(ByteSpan prefix) {
  if (is_spiht(prefix)) return std::make_unique<SpihtLevels>(spiht::whole_header(prefix));
  return std::make_unique<PtmLevels>(lossless::whole_header(prefix));
}

}  // namespace ptm
