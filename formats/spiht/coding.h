#pragma once
// What a decoder must know before the stream.

#include "formats/spiht/bands.h"

namespace ptm::spiht {

inline constexpr uint8_t kVersion = 2;

/// How an image's channels are made from the components that are coded.
struct Colours {
  static constexpr int kWeightBits = 7;

  std::array<uint16_t, kMaxChannels> means{};
  /// For red, green and blue, the weight of each of the first three components. Grey and alpha are
  /// components of their own.
  std::array<std::array<int8_t, 3>, 3> weights{};
  bool unit_normals = false;  ///< Blue is the Z that goes with red's X and green's Y.
};

/// By how many bit planes a coefficient runs ahead: the sum of what its component, its depth and
/// its cell of the picture say. Leads change the order of the stream, but not where it ends.
struct Leads {
  static constexpr uint32_t kBits = 3;
  static constexpr uint8_t kMost = (1 << kBits) - 1;

  std::array<uint8_t, kMaxChannels> components{};
  std::array<uint8_t, kMaxDepth + 1> depths{};
  /// The blocks of this many depths lie within a cell, and the stream gives the cells' leads.
  uint8_t depths_in_cells = 0;
  uint8_t across_cells = 0;  ///< Takes the place of a cell's lead at the other depths.

  bool operator==(const Leads&) const = default;

  /// All but the cell's part.
  [[nodiscard]] int of(const Band& band) const {
    return components[band.channel] + depths[band.depth] +
           (band.depth < depths_in_cells ? 0 : across_cells);
  }
  /// That of a block, whose band must lie within cells.
  [[nodiscard]] size_t cell_of(const Band& band, uint32_t x, uint32_t y, size_t columns) const {
    const uint32_t shift = depths_in_cells - 1U - band.depth;
    return ((y >> shift) * columns) + (x >> shift);
  }
  /// A cell is a block of the coarsest of its depths.
  [[nodiscard]] Size cells(const ImageShape& shape) const {
    return depths_in_cells == 0 ? Size() : blocks_at(shape, depths_in_cells - 1U);
  }
};

struct Coding {
  static constexpr int kCoarsenessBits = 8;
  static constexpr uint32_t kFinest = 1 << kCoarsenessBits;
  static constexpr uint32_t kCoarsest = kFinest << 14;
  /// The most that a magnitude has, without its lead.
  static constexpr int kMaxPlanes = 30;

  ImageShape shape;
  bool raw_bits = false;
  uint8_t planes = 0;
  Colours colours;
  uint8_t version = kVersion;
  uint32_t coarseness = kFinest;  ///< Scales all steps.
  Leads leads;
  bool is_partial = false;  ///< Only the samples that its model uses are true to the source.

  [[nodiscard]] bool is_usual() const { return version == kVersion && !raw_bits; }

  /// What a coefficient is taken for, given the bits of its magnitude from its first down to
  /// `plane`. That is below the middle of what is possible, since small values are commoner.
  static constexpr int kEstimateBits = 5;
  static uint64_t estimate(uint32_t magnitude, int plane) {
    return ((uint64_t{magnitude} << kEstimateBits) + (magnitude == 1 ? 13 : 15)) << plane;
  }
  [[nodiscard]] uint64_t step_of(const Band& band) const {
    return (band.step * coarseness) >> kCoarsenessBits;
  }
  static int32_t value_of(uint64_t estimate, uint64_t step, bool negative) {
    const uint64_t size = (estimate * step) >> (kStepBits + kEstimateBits);
    return static_cast<int32_t>(negative ? 0 - size : size);
  }
};

void write_coding(ByteWriter& out, const Coding& coding);
Coding read_coding(ByteReader& reader, uint8_t version);

}  // namespace ptm::spiht
