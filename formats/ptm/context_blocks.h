#pragma once
// A context tile's blocks, each of which repeats an earlier one or is coded pixel by pixel.

#include <utility>

#include "formats/ptm/context_pixels.h"
#include "formats/ptm/tiles.h"

namespace ptm::lossless {

template <class Coder>
class BlockCoder {
 public:
  BlockCoder(Coder& coder, const ContextChannels& channels, const Image& parent, const Tile& tile)
      : coder_(coder),
        tile_(tile),
        width_(static_cast<ptrdiff_t>(tile.width) + 2),
        stride_(2 * width_),
        hash_bits_(std::min(static_cast<int>(std::bit_width(tile.block_count())) + 2, 15)),
        means_(static_cast<size_t>(width_) * (tile.height + 2)),
        pixels_(static_cast<size_t>(4 * width_) * (tile.height + 1)),
        errors_(4 * static_cast<size_t>(stride_)),
        has_repeated_(static_cast<size_t>(width_)),
        seen_(size_t{2} << hash_bits_),
        pixel_coder_(coder, channels, stride_, hash_bits_) {
    std::fill_n(seen_.data(), size_t{2} << hash_bits_, Place{});
    for (uint32_t y = 0; y < tile.height + 2; ++y) {
      const uint32_t row = std::clamp(tile.y + y, 1U, parent.shape.height) - 1;
      for (uint32_t x = 0; x < tile.width + 2; ++x) {
        const Packed mean = means_[(y * static_cast<size_t>(width_)) + x] =
            channels.pack(parent.pixel(std::clamp(tile.x + x, 1U, parent.shape.width) - 1, row));
        // Around the tile, each block is flat.
        if (y > tile.height || (y > 0 && x > 0 && x <= tile.width)) continue;
        Packed* block = &pixels_[(static_cast<size_t>(stride_) * 2 * y) + (size_t{2} * x)];
        block[0] = block[1] = block[stride_] = block[stride_ + 1] = mean;
      }
    }
  }

  /// Of pixels. An encoder fills them first.
  [[nodiscard]] Packed* row(size_t y) const {
    return &pixels_[((y + 2) * static_cast<size_t>(stride_)) + 2];
  }

  [[gnu::flatten]] void code_all() {
    for (uint32_t y = 0; y < tile_.height; ++y) {
      Packed* errors = &errors_[(static_cast<size_t>(stride_) * 2 * (y % 2)) + 2];
      const Packed* errors_above = errors + (y % 2 == 0 ? 3 * stride_ : -stride_);
      std::fill_n(errors - 2, 2 * stride_, 0);
      Place here{1, static_cast<int16_t>(y + 1)};
      for (size_t x = 0; x < tile_.width; ++x, ++here.x) {
        const bool repeats = code_repeat(here, has_repeated_[x] + has_repeated_[x + 1]);
        has_repeated_[x + 1] = repeats ? 1 : 0;
        if (!repeats)
          pixel_coder_.code_block(block_at(here), errors + (2 * x), errors_above + (2 * x),
                                  *mean_at(here));
      }
    }
  }

 private:
  /// Of a block. The frame around the tile starts at 0.
  struct Place {
    int16_t x;
    int16_t y;

    Place operator-(Place other) const {
      return {static_cast<int16_t>(x - other.x), static_cast<int16_t>(y - other.y)};
    }
  };

  [[nodiscard]] const Packed* mean_at(Place place) const {
    return means_.data() + (place.y * width_) + place.x;
  }
  [[nodiscard]] Packed* block_at(Place place) const {
    return pixels_.data() + (2 * ((place.y * stride_) + place.x));
  }

  [[nodiscard]] bool are_equal(const Packed* a, const Packed* b) const {
    return ((a[0] ^ b[0]) | (a[1] ^ b[1]) | (a[stride_] ^ b[stride_]) |
            (a[stride_ + 1] ^ b[stride_ + 1])) == 0;
  }

  /// `neighbours` is how many of the blocks to the left and above were repeats.
  bool code_repeat(Place here, int neighbours) {
    const Packed* mean = mean_at(here);
    Packed* block = block_at(here);
    std::array<const Packed*, 3> refused{};
    size_t refusals = 0;
    const auto offer = [&](size_t kind, Place place) {
      if (place.x < 1 || place.x > width_ - 2 || *mean_at(place) != *mean) return false;
      const Packed* other_mean = mean_at(place);
      const Packed* other = block_at(place);
      for (size_t i = 0; i < refusals; ++i) {
        if (are_equal(other, refused[i])) return false;
      }
      const auto agree = [](const Packed* a, const Packed* b, auto... at) {
        return ((a[at] == b[at] ? 1 : 0) + ...);
      };
      const bool is_flat = ((other[0] ^ other[1]) | (other[0] ^ other[stride_]) |
                            (other[0] ^ other[stride_ + 1])) == 0;
      Estimate& estimate = repeats_(kind, is_flat, neighbours,
                                    agree(mean, other_mean, 1, width_, width_ + 1, width_ - 1),
                                    agree(block, other, -1, stride_ - 1, -stride_, 1 - stride_));
      if (!code_flag(coder_, estimate, are_equal(block, other))) {
        refused[refusals++] = other;
        return false;
      }
      for (const ptrdiff_t at : {ptrdiff_t{0}, ptrdiff_t{1}, stride_, stride_ + 1})
        block[at] = other[at];
      back_ = here - place;
      return true;
    };
    if (offer(0, here - back_)) return true;
    const auto swap_in = [&](size_t table, uint64_t key) {
      return std::exchange(
          seen_[(2 * static_cast<size_t>((key * kHashFactor) >> (64 - hash_bits_))) + table], here);
    };
    uint64_t around = 0;
    for (const ptrdiff_t at : {ptrdiff_t{0}, ptrdiff_t{-1}, ptrdiff_t{1}, -width_, width_})
      around = (around * kHashFactor) + mean[at];
    const Place lookalike = swap_in(0, around);
    const Place namesake = swap_in(1, *mean);
    return offer(1, lookalike) || offer(2, namesake);
  }

  Coder& coder_;
  Tile tile_;
  ptrdiff_t width_;   ///< In blocks, with the frame.
  ptrdiff_t stride_;  ///< In pixels.
  int hash_bits_;
  Scratch<Packed> means_;
  Scratch<Packed> pixels_;
  std::vector<Packed> errors_;  ///< Of two rows of blocks.
  std::vector<uint8_t> has_repeated_;
  Scratch<Place> seen_;
  Place back_{1, 0};
  Estimates<3, 2, 3, 5, 5> repeats_;
  PixelCoder<Coder> pixel_coder_;
};

}  // namespace ptm::lossless
