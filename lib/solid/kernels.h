#pragma once
// The vector loops of solid texturing.

#include "lib/solid/samples.h"

namespace ptm::solid {

/// Level k has 2^(k - kUnitLevel) voxels for each scale.
inline constexpr int kUnitLevel = 2;
inline constexpr int kFinestLevel = kUnitLevel + 12;
/// A voxel's coordinates are a global index, which names a cell, and this many bits of local index.
inline constexpr int kLocalBits = 3;
inline constexpr size_t kVoxelsInACell = size_t{1} << (3 * kLocalBits);

struct LevelRange {
  int coarsest = 0;
  int finest = kFinestLevel;
};

/// Where each sample's voxel is. Each list needs kSlack.
struct Addresses {
  uint32_t* global_low;  ///< The two halves of the global index.
  uint32_t* global_high;
  uint32_t* level_and_local;  ///< The level times kVoxelsInACell, plus the local index.
};

struct Kernels {
  /// Evaluates the pattern. Reads up to kSlack samples too many, but writes no more than `count`.
  void (*evaluate)(const Solid& solid, const Sample* samples, size_t count, uint8_t* mixes);
  void (*address)(const Sample* samples, size_t count, LevelRange levels, Addresses out);
  /// Moves each sample to the middle of its voxel, and gives it the width that its level stands
  /// for.
  void (*snap)(Sample* samples, size_t count, LevelRange levels);
};

/// The fastest that this processor runs.
const Kernels& kernels();

}  // namespace ptm::solid
