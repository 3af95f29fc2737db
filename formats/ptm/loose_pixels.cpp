#include "formats/ptm/loose_pixels.h"

#include "formats/common/zstd.h"

namespace ptm::lossless {
namespace {

constexpr int kZstdLevel = 3;

ImageShape loose_shape(const ImageShape& level) {
  const size_t in_blocks = size_t{level.width & ~1U} * (level.height & ~1U);
  return {static_cast<uint32_t>(level.pixel_count() - in_blocks), 1, level.channels, level.bits};
}

/// Calls `visit(index in the list, index in the level, nearest parent sample)`.
template <class Visit>
void for_each_loose_sample(const Image& level, const Image& parent, const Visit& visit) {
  const ImageShape& shape = level.shape;
  size_t next = 0;
  for_each_pixel_outside(shape, shape.width & ~1U, shape.height & ~1U, [&](size_t x, size_t y) {
    const size_t above = parent.index(std::min<size_t>(x / 2, parent.shape.width - 1),
                                      std::min<size_t>(y / 2, parent.shape.height - 1), 0);
    for (size_t channel = 0; channel < shape.channels; ++channel) {
      visit(next++, level.index(x, y, channel), parent.sample(above + channel));
    }
  });
}

}  // namespace

Bytes encode_loose_pixels(const Image& level, const Image& parent) {
  const ImageShape shape = loose_shape(level.shape);
  if (shape.width == 0) return {};
  Image list{shape, Bytes(checked_size(shape.byte_size()))};
  for_each_loose_sample(level, parent, [&](size_t in_list, size_t in_level, uint32_t base) {
    list.set_sample(in_list, level.sample(in_level) - base);
  });
  return zstd_compress(list.data, kZstdLevel);
}

void decode_loose_pixels(ByteSpan bytes, const Image& parent, Image& level) {
  const ImageShape shape = loose_shape(level.shape);
  const Image list{shape, bytes.empty() ? Bytes() : zstd_decompress(bytes, shape.byte_size())};
  expect(list.data.size() == shape.byte_size(), "a level's edge has the wrong size");
  for_each_loose_sample(level, parent, [&](size_t in_list, size_t in_level, uint32_t base) {
    level.set_sample(in_level, list.sample(in_list) + base);
  });
}

}  // namespace ptm::lossless
