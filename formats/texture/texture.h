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

/// Throws "truncated" if `prefix` does not hold the header.
TextureLayout texture_layout(ByteSpan prefix);

/// From that level's prefix, of which `prefix` must hold all.
Image decode_texture(ByteSpan prefix, uint32_t level = 0, ForEach for_each = for_each_in_turn);

/// From the smallest level up. Shared, so that a copy can grow while the original is drawn.
using MipChain = std::vector<std::shared_ptr<const Image>>;

/// The image and all its smaller levels.
MipChain mip_chain(Image image);

/// Decodes a texture one level after another, and no byte twice. For one thread at a time.
class LevelDecoder {
 public:
  /// `prefix` must hold the header.
  static std::unique_ptr<LevelDecoder> open(ByteSpan prefix);

  LevelDecoder() = default;
  LevelDecoder(const LevelDecoder&) = delete;
  LevelDecoder& operator=(const LevelDecoder&) = delete;
  virtual ~LevelDecoder() = default;

  /// The bytes that are missing for `level`, once the one above it is decoded. May be none.
  [[nodiscard]] virtual ByteRange needs(uint32_t level) const = 0;
  /// Checks those bytes, and adds the level to the chain. The chain's other levels may improve.
  /// If a checksum fails, nothing has changed.
  virtual void add(uint32_t level, ByteSpan bytes, MipChain& chain) = 0;

  /// About how much memory it keeps once it has added `level`.
  [[nodiscard]] virtual uint64_t working_size(uint32_t /*level*/) const { return 0; }
  /// Frees that memory, at the price of needing earlier bytes again.
  virtual void forget() {}
};

}  // namespace ptm
