#include <cmath>

#include "formats/ptm/context_tile.h"
#include "formats/ptm/pixel_value.h"
#include "formats/ptm/tile_model.h"

namespace ptm::lossless {
namespace {

/// Counts how large errors are in some contexts, and so what they would cost.
class ErrorCounts {
 public:
  static constexpr size_t kFollows = 9;

  /// `size` is an error's number of bits, or kFollows.
  void add(size_t context, size_t size) { ++counts_[context][size]; }

  [[nodiscard]] double bits() const {
    double bits = 0;
    for (const auto& counts : counts_) {
      double all = 0;
      for (const uint32_t count : counts) all += count;
      for (size_t size = 0; size < counts.size(); ++size) {
        if (counts[size] > 0)
          bits +=
              counts[size] * (std::log2(all / counts[size]) + static_cast<double>(size % kFollows));
      }
    }
    return bits;
  }

 private:
  std::array<std::array<uint32_t, kFollows + 1>, 27> counts_{};
};

size_t size_of_error(int error) {
  return static_cast<size_t>(std::bit_width(static_cast<unsigned>(std::min(std::abs(error), 255))));
}

template <size_t kChannels>
size_t estimate_bytes(const Image& level, const Tile& tile) {
  constexpr size_t kRun = 32;
  constexpr size_t kStep = 1057;
  constexpr int kSlotBits = 12;
  // With each channel alone, and less the first one's error.
  std::array<std::array<ErrorCounts, 2>, kChannels> counts{};
  std::array<uint8_t, 1U << kSlotBits> follows{};
  const auto up = static_cast<ptrdiff_t>(level.shape.row_size());
  const size_t width = size_t{2} * tile.width;
  size_t sampled = 0;
  size_t flat = 0;
  for (size_t start = width + 1; start < 2 * width * tile.height; start += kStep) {
    const size_t x = std::max<size_t>(start % width, 1);
    const uint8_t* pixel =
        level.pixel((size_t{2} * tile.x) + x, (size_t{2} * tile.y) + (start / width));
    for (size_t i = 0; i < std::min(kRun, width - x); ++i, ++sampled, pixel += kChannels) {
      int first_error = 0;
      size_t before = 0;
      uint64_t known = 0;
      int changes = 0;
#pragma GCC unroll 4
      for (size_t k = 0; k < kChannels; ++k) {
        const uint8_t* sample = pixel + (kChannels >= 3 && k < 2 ? 1 - k : k);
        const int west = *(sample - kChannels);
        const int north = sample[-up];
        const int north_west = *(sample - up - kChannels);
        const int error = *sample - std::clamp(west + north - north_west, std::min(west, north),
                                               std::max(west, north));
        const size_t context =
            (3 * size_of_error(std::abs(west - north_west) + std::abs(north - north_west))) +
            before;
        uint8_t& usual =
            follows[static_cast<size_t>(((4 * known) + k) * kHashFactor >> (64 - kSlotBits))];
        const bool is_usual = k > 0 && usual == *sample;
        usual = *sample;
        counts[k][0].add(context,
                         is_usual && error != 0 ? ErrorCounts::kFollows : size_of_error(error));
        if (k > 0)
          counts[k][1].add(context,
                           is_usual ? ErrorCounts::kFollows : size_of_error(error - first_error));
        if (k == 0) first_error = error;
        before = std::min<size_t>((size_of_error(error) + 2) / 3, 2);
        known = (known << 8) | *sample;
        changes |= (*sample ^ west) | (*sample ^ north);
      }
      flat += changes == 0 ? 1 : 0;
    }
  }
  double bits = counts[0][0].bits();
  for (size_t k = 1; k < kChannels; ++k) bits += std::min(counts[k][0].bits(), counts[k][1].bits());
  const auto count = static_cast<double>(std::max<size_t>(sampled, 1));
  // The parent, which is not heeded here, tells most where much is flat.
  const double told = 1.25 + (0.7 * std::pow(static_cast<double>(flat) / count, 2));
  return static_cast<size_t>(bits / 2 * static_cast<double>(tile.block_count()) / count / told);
}

}  // namespace

size_t estimate_context_tile(const Image& level, const Tile& tile) {
  constexpr std::array kByChannels = {estimate_bytes<1>, estimate_bytes<2>, estimate_bytes<3>,
                                      estimate_bytes<4>};
  return kByChannels.at(level.shape.channels - 1)(level, tile);
}

}  // namespace ptm::lossless
