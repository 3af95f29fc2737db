#include <cmath>

#include "formats/ptm/context_blocks.h"
#include "formats/ptm/context_tile.h"

namespace ptm::lossless {
namespace {

ContextChannels channels_of(const Image& level, const Tile& tile) {
  const size_t step = level.shape.channels;
  const size_t first = coding_order(step)[0];
  ContextChannels channels;
  for (size_t channel = 0; channel < step; ++channel) {
    int differences = 0;
    for (size_t y = 0; y < size_t{2} * tile.height; ++y) {
      const uint8_t* pixel = level.pixel(size_t{2} * tile.x, (size_t{2} * tile.y) + y);
      for (size_t x = 0; x < size_t{2} * tile.width; ++x, pixel += step) {
        channels.sets[channel].has[pixel[channel]] = true;
        differences |= pixel[channel] ^ pixel[first];
      }
    }
    channels.is_copy[channel] = differences == 0;
  }
  return channels;
}

}  // namespace

Bytes encode_context_tile(const Image& level, const Image& parent, const Tile& tile) {
  RangeEncoder coder;
  ContextChannels channels = channels_of(level, tile);
  channels.code(coder, level.shape.channels);
  if (!channels.coded.empty()) {
    const auto blocks = std::make_unique<BlockCoder<RangeEncoder>>(coder, channels, parent, tile);
    for (size_t y = 0; y < size_t{2} * tile.height; ++y) {
      const uint8_t* pixel = level.pixel(size_t{2} * tile.x, (size_t{2} * tile.y) + y);
      for (Packed& packed : std::span(blocks->row(y), size_t{2} * tile.width)) {
        packed = channels.pack(pixel);
        pixel += level.shape.channels;
      }
    }
    blocks->code_all();
  }
  return coder.flushed(coder.bytes_read());
}

}  // namespace ptm::lossless
