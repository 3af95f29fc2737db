#include "formats/ptm/repeats.h"

#include <array>

#include "formats/common/scratch.h"
#include "formats/ptm/pixel_value.h"

namespace ptm::lossless {
namespace {

constexpr uint64_t kDown = kHashFactor;
constexpr uint64_t kAcross = 0xC2B2AE3D27D4EB4F;

/// A hash of each three pixels side by side in a row of the tile, repeating the image's edge.
void hash_row(const Image& parent, const Tile& tile, size_t y, uint64_t* hashes) {
  with_pixel_size(parent.shape, [&](auto size) {
    const uint8_t* row = parent.pixel(0, y);
    const size_t last = parent.shape.width - 1;
    uint64_t left = pixel_value<size>(row + (size * (std::max(tile.x, 1U) - 1)));
    uint64_t centre = pixel_value<size>(row + (size * tile.x));
    for (size_t x = 0, width = tile.width, next = tile.x + 1; x < width; ++x, ++next) {
      const uint64_t right = pixel_value<size>(row + (size * std::min(next, last)));
      hashes[x] = (left * (kAcross * kAcross)) + (centre * kAcross) + right;
      left = centre;
      centre = right;
    }
  });
}

template <size_t kPixelSize>
class TileBlocks {
 public:
  TileBlocks(const Image& level, const Tile& tile)
      : first_(level.pixel(size_t{2} * tile.x, size_t{2} * tile.y)),
        row_size_(level.shape.row_size()),
        width_(tile.width) {}

  [[nodiscard]] bool equal(uint32_t a, uint32_t b) const {
    return std::memcmp(at(a), at(b), 2 * kPixelSize) == 0 &&
           std::memcmp(at(a) + row_size_, at(b) + row_size_, 2 * kPixelSize) == 0;
  }
  [[nodiscard]] bool flat(uint32_t block) const {
    return std::memcmp(at(block), at(block) + kPixelSize, kPixelSize) == 0 &&
           std::memcmp(at(block), at(block) + row_size_, 2 * kPixelSize) == 0;
  }

 private:
  [[nodiscard]] const uint8_t* at(uint32_t block) const {
    return first_ + (2 * (block / width_ * row_size_ + block % width_ * kPixelSize));
  }

  const uint8_t* first_;
  size_t row_size_;
  uint32_t width_;
};

/// Prediction makes flat blocks cheap anyway, and a lookalike that seldom fits is only chance.
template <class View>
bool worth_coding(const View& blocks, std::span<const uint16_t> lookalikes) {
  constexpr uint32_t kStep = 7;
  size_t fitting = 0;
  size_t offered = 0;
  for (uint32_t i = 0; i < lookalikes.size(); i += kStep) {
    if (lookalikes[i] == 0 || blocks.flat(i)) continue;
    ++offered;
    if (blocks.equal(i, i - lookalikes[i])) ++fitting;
  }
  return fitting * 32 * kStep > lookalikes.size() && fitting * 4 > offered;
}

template <class View>
Repeats choose_repeats(const View& blocks, std::span<const uint16_t> lookalikes, Repeats repeats) {
  if (!worth_coding(blocks, lookalikes)) return repeats;
  repeats.resize(lookalikes.size(), Repeat::none);
  uint32_t distance = 1;
  for (uint32_t i = 1; i < lookalikes.size(); ++i) {
    if (repeats[i] == Repeat::blank) continue;
    if (blocks.equal(i, i - distance)) {
      repeats[i] = Repeat::same_distance;
    } else if (lookalikes[i] != 0 && blocks.equal(i, i - lookalikes[i])) {
      repeats[i] = Repeat::lookalike;
      distance = lookalikes[i];
    }
  }
  return repeats;
}

}  // namespace

std::vector<uint16_t> lookalike_distances(const Image& parent, const Tile& tile) {
  struct Seen {
    uint16_t check;
    uint16_t block;
  };
  const auto slot_bits = static_cast<int>(std::bit_width(tile.block_count()));
  const Scratch<Seen> seen(size_t{1} << slot_bits);
  std::memset(seen.data(), 0, sizeof(Seen) << slot_bits);
  std::vector<uint16_t> distances(tile.block_count());
  std::array<std::array<uint64_t, kMaxTileSide>, 3> rows{};
  hash_row(parent, tile, std::max(tile.y, 1U) - 1, rows[0].data());
  hash_row(parent, tile, tile.y, rows[1].data());
  for (size_t y = 0, block = 0; y < tile.height; ++y) {
    const auto& above = rows[y % 3];
    const auto& centre = rows[(y + 1) % 3];
    auto& below = rows[(y + 2) % 3];
    hash_row(parent, tile, std::min<size_t>(tile.y + y + 1, parent.shape.height - 1), below.data());
    for (size_t x = 0; x < tile.width; ++x, ++block) {
      const uint64_t hash = ((((above[x] * kDown) + centre[x]) * kDown) + below[x]) * kDown;
      Seen& slot = seen[static_cast<size_t>(hash >> (64 - slot_bits))];
      const auto check = static_cast<uint16_t>((hash >> 30) | 1);
      distances[block] =
          static_cast<uint16_t>((block - slot.block) * (slot.check == check ? 1 : 0));
      slot = {check, static_cast<uint16_t>(block)};
    }
  }
  return distances;
}

bool may_repeat(const Image& level, const Tile& tile) {
  constexpr size_t kRowStep = 8;
  constexpr int kSlotBits = 13;
  using Run = std::array<uint64_t, 2>;
  const size_t step = 2 * level.shape.pixel_size();
  const size_t length = tile.width * step;
  std::array<uint16_t, 1U << kSlotBits> seen{};
  size_t runs = 0;
  size_t recurring = 0;
  for (size_t y = 0; y < size_t{2} * tile.height; y += kRowStep) {
    const uint8_t* row = level.pixel(size_t{2} * tile.x, (size_t{2} * tile.y) + y);
    uint64_t previous = 0;
    for (size_t at = 0; at + sizeof(Run) <= length; at += step, ++runs) {
      Run run{};
      std::memcpy(&run, row + at, sizeof run);
      const uint64_t hash = ((run[0] * kAcross) + run[1]) * kDown;
      uint16_t& slot = seen[static_cast<size_t>(hash >> (64 - kSlotBits))];
      const auto check = static_cast<uint16_t>((hash >> 32) | 1);
      // A run that equals the one just before it is flat, which costs little anyway.
      recurring += slot == check && hash != previous ? 1 : 0;
      slot = check;
      previous = hash;
    }
  }
  return recurring * 100 > runs;
}

Repeats find_repeats(const Image& level, const Image& parent, const Tile& tile,
                     const Repeats& blanks) {
  const std::vector<uint16_t> lookalikes = lookalike_distances(parent, tile);
  return with_pixel_size(level.shape, [&](auto size) {
    return choose_repeats(TileBlocks<size>(level, tile), lookalikes, blanks);
  });
}

void choice_scales(const Repeats& repeats, std::span<const uint16_t> lookalikes, size_t width,
                   size_t y, int16_t* scales) {
  const auto above = [&](size_t x) {
    return y > 0 && x < width ? repeats[((y - 1) * width) + x] : Repeat::none;
  };
  for (size_t x = 0; x < width; ++x) {
    const size_t block = (y * width) + x;
    const uint16_t distance = lookalikes[block];
    const int offer = distance == 0 ? 0 : (x > 0 && distance == lookalikes[block - 1] ? 2 : 1);
    const int beside =
        (above(x - 1) != Repeat::none ? 1 : 0) + (above(x + 1) != Repeat::none ? 1 : 0);
    const int context =
        beside + (above(x) == Repeat::blank ? 27 : (9 * offer) + (3 * static_cast<int>(above(x))));
    scales[x] = static_cast<int16_t>(((4 + (context % 4)) << (1 + (context / 4))) - 8);
  }
}

}  // namespace ptm::lossless
