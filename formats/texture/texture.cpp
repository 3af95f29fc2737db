#include "formats/texture/texture.h"

#include "formats/ptm/decode.h"
#include "formats/ptm/pyramid.h"
#include "formats/spiht/decode.h"

namespace ptm {
namespace {

/// A prefix too short to tell is taken for either; both say that it is truncated.
bool is_spiht(ByteSpan prefix) {
  return spiht::kFormat.matches(prefix) || spiht::kFormat.magic.starts_with(as_text(prefix));
}

/// Of `bytes`, which end at `end` in their file.
ByteSpan section_of(const Section& section, ByteSpan bytes, uint64_t end) {
  expect(end - section.range.begin <= bytes.size(), "a level lacks some of its bytes");
  return ByteRange{0, section.range.size()}.of(bytes.last(checked_size(end - section.range.begin)));
}

class PtmLevels : public LevelDecoder {
 public:
  explicit PtmLevels(lossless::Header header) : header_(std::move(header)) {}

  void add(uint32_t level, ByteSpan bytes, MipChain& chain) override {
    const uint64_t end = header_.levels[level].range.end;
    for (auto next = static_cast<uint32_t>(header_.levels.size() - chain.size()); next-- > level;) {
      const Image* parent = chain.empty() ? nullptr : chain.back().get();
      chain.push_back(std::make_shared<Image>(lossless::decode_level(
          header_, next, section_of(header_.levels[next], bytes, end), parent)));
    }
  }

 private:
  lossless::Header header_;
};

class SpihtLevels : public LevelDecoder {
 public:
  explicit SpihtLevels(spiht::Header header)
      : header_(std::move(header)), decoder_(spiht::Decoder::open(header_.coding)) {}

  void add(uint32_t level, ByteSpan bytes, MipChain& chain) override {
    const uint64_t end = header_.level_ends[level];
    size_t size = 0;
    for (const Section& piece : header_.pieces) {
      if (piece.range.end > fed_ && piece.range.end <= end)
        size += piece.verified(section_of(piece, bytes, end)).size();
    }
    decoder_->feed(bytes.last(size));
    fed_ = end;
    chain = mip_chain(decoder_->image(lossy_level_shown(header_.coding.shape, level, end)));
  }

 private:
  spiht::Header header_;
  std::unique_ptr<spiht::Decoder> decoder_;
  uint64_t fed_ = 0;
};

}  // namespace

bool is_texture(ByteSpan prefix) {
  return lossless::kFormat.matches(prefix) || spiht::kFormat.matches(prefix);
}

std::optional<TextureLayout> read_texture_layout(ByteSpan prefix) {
  if (is_spiht(prefix)) {
    std::optional<spiht::Header> header = spiht::read_header(prefix);
    if (!header) return std::nullopt;
    return TextureLayout{spiht::kFormat, header->coding.version, false, header->coding.shape,
                         std::move(header->level_ends)};
  }
  const std::optional<lossless::Header> header = lossless::read_header(prefix);
  if (!header) return std::nullopt;
  TextureLayout layout{lossless::kFormat, header->version, true, header->shape};
  for (const Section& level : header->levels) layout.level_ends.push_back(level.range.end);
  return layout;
}

TextureLayout texture_layout(ByteSpan prefix) {
  std::optional<TextureLayout> layout = read_texture_layout(prefix);
  if (!layout) throw_cut_index();
  return *std::move(layout);
}

std::optional<uint32_t> useful_level(const TextureLayout& layout, uint64_t size) {
  for (uint32_t level = 0; level < layout.level_ends.size(); ++level) {
    if (layout.level_ends[level] <= size ||
        (!layout.lossless && spiht::says_much(layout.shape.level(level), size)))
      return level;
  }
  return std::nullopt;
}

Image decode_texture(ByteSpan prefix, uint32_t level, ForEach for_each) {
  const TextureLayout layout = texture_layout(prefix);
  check_level(layout.shape, level);
  const uint64_t end = layout.level_ends[level];
  lossless::check_level_is_there(level, end, prefix.size());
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

uint32_t lossy_level_shown(const ImageShape& shape, uint32_t level, uint64_t size) {
  constexpr uint64_t kMostPixelsForAByte = 64;
  while (level > 0 && shape.level(level - 1).pixel_count() <= size * kMostPixelsForAByte) --level;
  return level;
}

/// A mark for each coefficient that it may have touched, and the three lists.
uint64_t lossy_working_size(const ImageShape& shape, uint32_t level, uint64_t size) {
  constexpr uint64_t kListBytesPerByte = 64;
  return shape.level(std::max(lossy_level_shown(shape, level, size), 1U) - 1).sample_count() +
         (kListBytesPerByte * size);
}

}  // namespace ptm
