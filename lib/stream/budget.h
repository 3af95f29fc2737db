#pragma once
// Sharing out texture memory by coverage: sections 6.1 and 6.2 of Marvie and Bouatouch.

#include <cstdint>
#include <span>
#include <vector>

namespace ptm {

struct VisibleCell {
  double ach;
  std::span<const uint32_t> textures;
};

struct TextureClaim {
  /// The paper's S, from no level up to one more than is resident, or to all if there is no more.
  std::vector<uint64_t> sizes = {0};
  size_t resident = 0;
};

/// How many levels each texture may have; their sizes sum to `budget` or less. `cells` are those
/// in the frustum, by falling ACH.
std::vector<size_t> share_out(uint64_t budget, std::span<const VisibleCell> cells,
                              std::span<const TextureClaim> claims);

}  // namespace ptm
