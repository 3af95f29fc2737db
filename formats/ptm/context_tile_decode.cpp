#include "formats/ptm/context_blocks.h"
#include "formats/ptm/context_tile.h"

namespace ptm::lossless {

void decode_context_tile(ByteSpan bytes, const Image& parent, const Tile& tile, Image& level) {
  const size_t step = level.shape.channels;
  RangeDecoder coder;
  coder.feed(bytes);
  expect(level.shape.bits == 8 && coder.start(), "a context tile is too short, or of 16 bits");
  ContextChannels channels;
  channels.code(coder, step);
  const auto blocks = std::make_unique<BlockCoder<RangeDecoder>>(coder, channels, parent, tile);
  const size_t width = size_t{2} * tile.width;
  for (size_t y = 0; y < size_t{2} * tile.height; ++y) std::fill_n(blocks->row(y), width, 0);
  if (!channels.coded.empty()) blocks->code_all();
  for (size_t channel = 0; channel < step; ++channel) {
    const size_t source = channels.is_copy[channel] ? channels.first : channel;
    const auto lane =
        static_cast<size_t>(std::ranges::find(channels.coded, source) - channels.coded.begin());
    // A channel that is not coded has one value, and the lanes past the last are zero.
    const uint8_t constant = lane < channels.coded.size() ? 0 : channels.sets[source].values[0];
    for (size_t y = 0; y < size_t{2} * tile.height; ++y) {
      const Packed* row = blocks->row(y);
      uint8_t* out = level.pixel(size_t{2} * tile.x, (size_t{2} * tile.y) + y) + channel;
      for (size_t x = 0; x < width; ++x)
        out[x * step] = static_cast<uint8_t>(row[x] >> (16 * lane)) | constant;
    }
  }
}

}  // namespace ptm::lossless
