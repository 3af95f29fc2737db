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

void check_sections(ByteSpan prefix) {
  const std::optional<Index> index = read_index(texture_layout(prefix).format, prefix);
  for (const Section& section : index->sections) {
    if (section.range.end <= prefix.size()) (void)section.verified(section.range.of(prefix));
  }
}

MipChain decode_mip_chain(ByteSpan prefix, uint32_t level, MipChain known) {
  const TextureLayout layout = texture_layout(prefix);
  const size_t count = layout.shape.level_count() - level;
  if (layout.lossless) {
    const lossless::Header header = lossless::whole_header(prefix);
    for (auto next = static_cast<uint32_t>(header.levels.size() - known.size()); next-- > level;) {
      known.push_back(std::make_shared<Image>(
          lossless::decode_level(header, next, header.levels[next].range.of(prefix),
                                 known.empty() ? nullptr : known.back().get())));
    }
  } else {
    // A wavelet's own small levels are sharper than the means that a renderer expects.
    const uint32_t finer = std::max(level, 1U) - 1;
    const bool shows = lossy_level_shown(layout.shape, level, prefix.size()) < level;
    known = mip_chain(spiht::decode(prefix, shows ? finer : level, layout.level_ends[finer]));
  }
  known.resize(count);
  return known;
}

uint32_t lossy_level_shown(const ImageShape& shape, uint32_t level, uint64_t size) {
  constexpr uint64_t kMostPixelsForAByte = 64;
  while (level > 0 && shape.level(level - 1).pixel_count() <= size * kMostPixelsForAByte) --level;
  return level;
}

}  // namespace ptm
