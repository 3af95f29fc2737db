#pragma once
// Sharing out texture memory.

#include <cstdint>
#include <span>
#include <vector>

namespace ptm {

struct VisibleCell {
  double ach;
  std::vector<uint32_t> textures;
};

struct TextureClaim {
  /// The paper's S, from no level up to the most that it may have.
  std::vector<uint64_t> sizes = {0};
  size_t resident = 0;
  std::span<const double> worths;  ///< Of a byte of each level. They never rise.
};

// Both give how many levels each texture may have, and their sizes sum to `budget` or less.

/// By coverage: sections 6.1 and 6.2 of Marvie and Bouatouch. `cells` are those in the frustum, by
/// falling ACH, and each claim is for one level more than is resident.
std::vector<size_t> share_out(uint64_t budget, std::span<const VisibleCell> cells,
                              std::span<const TextureClaim> claims);

/// The levels that are worth the most. One that is resident stays unless another is clearly better.
std::vector<size_t> share_by_worth(uint64_t budget, std::span<const TextureClaim> claims);

}  // namespace ptm
