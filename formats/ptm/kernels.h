#pragma once
// The vector loops of the codec, each over one row. Rows of lanes must have room for whole
// vectors of 64 bytes; rows of pixels are read and written exactly.

#include <array>
#include <cstdint>
#include <span>

#include "formats/common/image.h"

namespace ptm::lossless {

/// 8-bit samples are worked on in int16_t lanes and 16-bit ones in int32_t lanes. Fields keep
/// this many bits of fraction, and a filter's output one fewer.
template <class Lane>
inline constexpr int kFractionBits = sizeof(Lane) == 2 ? 6 : 3;
inline constexpr int kWeightBits = 10;
inline constexpr int kMaxWeight = (2 << kWeightBits) - 1;
inline constexpr size_t kVectorLanes = 32;

/// Calls `work` with a value of the lane type for this depth.
template <class Work>
auto with_lane(const ImageShape& shape, const Work& work) {
  return shape.bits == 8 ? work(int16_t{}) : work(int32_t{});
}

/// The three planes of one channel's blocks.
inline constexpr size_t kPlanes = 3;

/// One tap of the filters of a channel's planes.
struct Term {
  int32_t offset;                        ///< In lanes, from the start of its row.
  uint32_t row;                          ///< Into FilterRows.
  std::array<int32_t, kPlanes> weights;  ///< See spread_weight().
};

/// A weight in the form that the loops broadcast without further work.
template <class Lane>
constexpr int32_t spread_weight(int32_t weight) {
  if constexpr (sizeof(Lane) == 4) return weight;
  return static_cast<int32_t>(static_cast<uint16_t>(weight * 16) * 0x10001U);
}

template <class Lane>
using FilterRows = std::array<const Lane*, 5>;

template <class Lane>
using ChannelRows = std::array<Lane*, kMaxChannels>;

template <class Lane>
using PlaneRows = std::array<Lane*, kPlanes>;

template <class Lane>
struct GradientRows {
  Lane* across;
  Lane* down;
  Lane* across_size;
  Lane* down_size;
};

template <class Lane>
struct ResidualRows {
  Lane* difference;
  Lane* magnitude;
};

template <class Lane>
struct Kernels {
  /// Interleaved pixels to a row for each channel, and back.
  void (*unpack)(const uint8_t* pixels, size_t count, size_t channels, const ChannelRows<Lane>&);
  void (*pack)(const ChannelRows<Lane>&, size_t count, size_t channels, uint8_t* pixels);

  /// Two rows of samples to `count` blocks, and back.
  void (*means)(const Lane* top, const Lane* bottom, size_t count, Lane* means);
  void (*split)(const Lane* top, const Lane* bottom, size_t count, PlaneRows<Lane>);
  void (*join)(const Lane* means, PlaneRows<Lane>, size_t count, Lane* top, Lane* bottom);
  void (*gradients)(const Lane* row, const Lane* above, size_t count, GradientRows<Lane>);

  /// Starts the sums of all three planes, with one load for each term.
  void (*filter)(const FilterRows<Lane>&, std::span<const Term>, size_t count,
                 PlaneRows<Lane> sums);
  /// Adds further terms to the sums of one plane.
  void (*add_terms)(const FilterRows<Lane>&, std::span<const Term>, size_t plane, size_t count,
                    Lane* sums);
  /// Differences to the values that are entropy coded, and back. Both fill in the magnitudes.
  void (*fold)(const Lane* predictions, size_t count, ResidualRows<Lane>, Lane* values);
  void (*unfold)(const Lane* predictions, const Lane* values, size_t count, ResidualRows<Lane>);
  /// row = max(row, least) & mask.
  void (*keep_marked)(const Lane* mask, int least, size_t count, Lane* row);
};

/// The fastest that this processor runs. All give the same results.
template <class Lane>
const Kernels<Lane>& kernels();

/// That kernel alone, so that a program with only SPIHT links none of the others.
template <class Lane>
void pack(const ChannelRows<Lane>& rows, size_t count, size_t channels, uint8_t* pixels);

}  // namespace ptm::lossless
