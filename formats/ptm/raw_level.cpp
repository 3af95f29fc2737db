#include "formats/ptm/raw_level.h"

#include <array>

#include "formats/ptm/loose_pixels.h"

namespace ptm::lossless {
namespace {

/// A block is 2×2 pixels, or a pair where the level is one pixel wide or high.
struct Blocks {
  explicit Blocks(const ImageShape& shape)
      : level(shape),
        parent(shape.level(1)),
        width(std::min(2U, shape.width)),
        height(std::min(2U, shape.height)),
        stored(size_t{width} * height - 1),
        offsets{0, shape.channels, size_t{shape.width} * shape.channels,
                (size_t{shape.width} + 1) * shape.channels} {}

  [[nodiscard]] uint64_t remainder_bytes() const {
    return divide_up<uint64_t>(parent.sample_count(), 4);
  }
  /// Each sample of a pair counts twice in the sum.
  [[nodiscard]] uint32_t weight() const { return 4 / (width * height); }

  /// Calls `visit(parent sample, first sample of the block, first of its stored samples)`.
  template <class Visit>
  void for_each_sample(const Visit& visit) const {
    size_t in_parent = 0;
    for (size_t y = 0; y < parent.height; ++y) {
      for (size_t x = 0; x < parent.width; ++x) {
        const size_t corner = ((y * height * level.width) + (x * width)) * level.channels;
        const size_t first_stored = in_parent * stored;
        for (size_t c = 0; c < level.channels; ++c)
          visit(in_parent++, corner + c, first_stored + c);
      }
    }
  }

  template <class Visit>
  void for_each_loose_pixel(const Visit& visit) const {
    for_each_pixel_outside(level, size_t{parent.width} * width, size_t{parent.height} * height,
                           visit);
  }

  ImageShape level;
  ImageShape parent;
  uint32_t width;
  uint32_t height;
  size_t stored;  ///< All pixels of a block but the last.
  std::array<size_t, 4> offsets;
};

template <class Sample>
Sample get(const uint8_t* bytes, size_t i) {
  Sample sample = 0;
  std::memcpy(&sample, bytes + (i * sizeof sample), sizeof sample);
  return sample;
}

template <class Sample>
void put(uint8_t* bytes, size_t i, Sample sample) {
  std::memcpy(bytes + (i * sizeof sample), &sample, sizeof sample);
}

template <class Sample>
void encode_blocks(const Blocks& blocks, const uint8_t* level, uint8_t* remainders) {
  uint8_t* samples = remainders + blocks.remainder_bytes();
  blocks.for_each_sample([&](size_t in_parent, size_t corner, size_t first_stored) {
    uint32_t sum = get<Sample>(level, corner + blocks.offsets[blocks.stored]);
    for (size_t i = 0; i < blocks.stored; ++i) {
      const auto sample = get<Sample>(level, corner + blocks.offsets[i]);
      put(samples, first_stored + (i * blocks.level.channels), sample);
      sum += sample;
    }
    const uint32_t remainder = ((sum * blocks.weight()) + 2) & 3;
    remainders[in_parent / 4] |= static_cast<uint8_t>(remainder << (2 * (in_parent % 4)));
  });
}

/// The paper's equation 3, less the 2 that rounds our means.
template <class Sample>
void decode_blocks(const Blocks& blocks, const uint8_t* remainders, const uint8_t* parent,
                   uint8_t* level) {
  const uint8_t* samples = remainders + blocks.remainder_bytes();
  blocks.for_each_sample([&](size_t in_parent, size_t corner, size_t first_stored) {
    const uint32_t remainder = (remainders[in_parent / 4] >> (2 * (in_parent % 4))) & 3U;
    uint32_t rest = ((4U * get<Sample>(parent, in_parent)) + remainder - 2) / blocks.weight();
    for (size_t i = 0; i < blocks.stored; ++i) {
      const auto sample = get<Sample>(samples, first_stored + (i * blocks.level.channels));
      put(level, corner + blocks.offsets[i], sample);
      rest -= sample;
    }
    put(level, corner + blocks.offsets[blocks.stored], static_cast<Sample>(rest));
  });
}

uint64_t block_bytes(const Blocks& blocks) {
  return blocks.remainder_bytes() + (blocks.parent.byte_size() * blocks.stored);
}

}  // namespace

uint64_t raw_level_size(const ImageShape& level) {
  const Blocks blocks(level);
  return blocks.remainder_bytes() + level.byte_size() - blocks.parent.byte_size();
}

void encode_raw_level(const Image& level, ByteWriter& out) {
  const Blocks blocks(level.shape);
  const auto encode = level.shape.bits == 8 ? encode_blocks<uint8_t> : encode_blocks<uint16_t>;
  out.reserve(raw_level_size(level.shape));
  encode(blocks, level.data.data(), out.grow(block_bytes(blocks)));
  blocks.for_each_loose_pixel(
      [&](size_t x, size_t y) { out.append({level.pixel(x, y), level.shape.pixel_size()}); });
}

Image decode_raw_level(ByteSpan bytes, const Image& parent, const ImageShape& shape) {
  expect(bytes.size() == raw_level_size(shape), "a raw level has the wrong size");
  const Blocks blocks(shape);
  Image level = Image::blank(shape);
  ByteReader reader(bytes);
  const auto decode = shape.bits == 8 ? decode_blocks<uint8_t> : decode_blocks<uint16_t>;
  decode(blocks, reader.take(block_bytes(blocks)).data(), parent.data.data(), level.data.data());
  blocks.for_each_loose_pixel(
      [&](size_t x, size_t y) { copy_bytes(reader.take(shape.pixel_size()), level.pixel(x, y)); });
  return level;
}

}  // namespace ptm::lossless
