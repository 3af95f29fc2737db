#include "lib/client/budget.h"

#include <algorithm>

#include "lib/client/cache.h"

namespace ptm {
namespace {

/// The paper's pass. Each cell offers its share to its textures, each of which keeps what it needs
/// for its next level; what comes back is shared among the later cells.
std::vector<uint64_t> savings_by_ach(uint64_t budget, std::span<const VisibleCell> cells,
                                     std::span<const TextureClaim> claims) {
  std::vector<uint64_t> saved(claims.size());
  double ach_left = 0;
  for (const VisibleCell& cell : cells) ach_left += cell.ach;
  for (const VisibleCell& cell : cells) {
    const double normalised = cell.ach < ach_left ? cell.ach / ach_left : 1;
    uint64_t share =
        std::min(budget, static_cast<uint64_t>(normalised * static_cast<double>(budget)));
    ach_left -= cell.ach;
    const auto lack = [&](uint32_t texture) {
      return claims[texture].sizes.back() - saved[texture];
    };
    // The least needy go first, so that the others get what those leave.
    std::vector<uint32_t> textures = cell.textures;
    std::ranges::stable_sort(textures, {}, lack);
    for (size_t i = 0; i < textures.size(); ++i) {
      const uint64_t kept = std::min(lack(textures[i]), share / (textures.size() - i));
      saved[textures[i]] += kept;
      share -= kept;
      budget -= kept;
    }
  }
  return saved;
}

}  // namespace

std::vector<size_t> share_out(uint64_t budget, std::span<const VisibleCell> cells,
                              std::span<const TextureClaim> claims) {
  std::vector<uint32_t> in_view;
  std::vector<bool> listed(claims.size());
  for (const VisibleCell& cell : cells) {
    for (const uint32_t texture : cell.textures) {
      if (!listed[texture]) in_view.push_back(texture);
      listed[texture] = true;
    }
  }
  // A texture's one-pixel level is set aside first: without it, a surface has no colour at all.
  constexpr uint64_t kSmallestLevel = 4;
  const uint64_t set_aside = std::min(budget, kSmallestLevel * in_view.size());
  const std::vector<uint64_t> saved = savings_by_ach(budget - set_aside, cells, claims);

  std::vector<size_t> levels(claims.size());
  const auto raise = [&](uint32_t texture, size_t most, uint64_t size_limit) {
    const std::vector<uint64_t>& sizes = claims[texture].sizes;
    for (size_t& n = levels[texture]; n < std::min(most, sizes.size() - 1); ++n) {
      if (sizes[n + 1] > size_limit || sizes[n + 1] - sizes[n] > budget) break;
      budget -= sizes[n + 1] - sizes[n];
    }
  };
  for (const uint32_t texture : in_view) raise(texture, 1, UINT64_MAX);
  for (const uint32_t texture : in_view) raise(texture, SIZE_MAX, saved[texture]);
  // Savings that make no whole level would lie idle. They keep what is in view from dropping a
  // level, then let it grow, then keep what is out of view for when the camera turns back.
  for (const uint32_t texture : in_view) raise(texture, claims[texture].resident, UINT64_MAX);
  for (const uint32_t texture : in_view) raise(texture, SIZE_MAX, UINT64_MAX);
  for (uint32_t texture = 0; texture < claims.size(); ++texture)
    raise(texture, claims[texture].resident, UINT64_MAX);
  return levels;
}

std::vector<size_t> share_by_worth(uint64_t budget, std::span<const TextureClaim> claims) {
  struct Bid {
    double worth;
    size_t texture;
    size_t level;
  };
  std::vector<size_t> levels(claims.size());
  uint64_t claimed = 0;
  for (const TextureClaim& claim : claims) claimed += claim.sizes.back();
  if (claimed <= budget) {
    std::ranges::transform(claims, levels.begin(),
                           [](const TextureClaim& claim) { return claim.sizes.size() - 1; });
    return levels;
  }
  std::vector<Bid> bids;
  for (size_t texture = 0; texture < claims.size(); ++texture) {
    const TextureClaim& claim = claims[texture];
    for (size_t level = 0; level + 1 < claim.sizes.size(); ++level) {
      // Without its one-pixel level, a surface has no colour at all.
      const double worth = level == 0 ? kVital : claim.worths[level];
      bids.push_back({worth * (level < claim.resident ? kClearlyMore : 1), texture, level});
    }
  }
  std::ranges::stable_sort(bids, std::greater(), &Bid::worth);
  for (const auto [worth, texture, level] : bids) {
    const uint64_t size = claims[texture].sizes[level + 1] - claims[texture].sizes[level];
    if (levels[texture] != level || size > budget) continue;
    budget -= size;
    ++levels[texture];
  }
  return levels;
}

}  // namespace ptm
