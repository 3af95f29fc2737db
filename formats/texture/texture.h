#pragma once
// Both texture formats as a client sees them: a mip level is a prefix of the file.

#include <memory>

#include "formats/common/container.h"
#include "formats/common/for_each.h"
#include "formats/common/image.h"

namespace ptm {

struct TextureLayout {
  Format format;
  uint8_t version = 0;
  bool lossless = true;
  ImageShape shape;
  std::vector<uint64_t> level_ends;  ///< By level, so the first is the file's size.
};

/// Whether the bytes start as a texture of either format does.
bool is_texture(ByteSpan prefix);

/// Empty while `prefix` is too short to hold the header.
std::optional<TextureLayout> read_texture_layout(ByteSpan prefix);
/// Throws "truncated" instead.
TextureLayout texture_layout(ByteSpan prefix);

/// From that level's prefix, of which `prefix` must hold all.
Image decode_texture(ByteSpan prefix, uint32_t level = 0, ForEach for_each = for_each_in_turn);

/// The finest level that so many bytes have much to say about; none if they make no picture.
std::optional<uint32_t> useful_level(const TextureLayout& layout, uint64_t size);

/// From the smallest level up. Shared, so that a copy can grow while the original is drawn.
using MipChain = std::vector<std::shared_ptr<const Image>>;

/// The image and all its smaller levels.
MipChain mip_chain(Image image);

/// Throws unless the sections that end within the prefix pass their checksums.
void check_sections(ByteSpan prefix);

/// Up to `level`, from a prefix that ends with a level. A lossless texture goes on from `known`,
/// and needs the bytes of all. A lossy one is decoded anew, since a decoder that could go on takes
/// many times the memory of its bytes.
MipChain decode_mip_chain(ByteSpan prefix, uint32_t level, MipChain known = {});

/// A lossy prefix has much to say about levels that are finer than its own. This is the finest that
/// a scene's client makes for `level`, whose prefix is `size` bytes.
uint32_t lossy_level_shown(const ImageShape& shape, uint32_t level, uint64_t size);

}  // namespace ptm
