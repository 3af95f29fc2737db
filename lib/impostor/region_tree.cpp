#include "lib/impostor/region_tree.h"

#include <queue>

#include "lib/base/parallel.h"

namespace ptm::impostor {
namespace {

/// A leaf is kept or replaced whole, so none should be large.
constexpr uint32_t kLongestSide = 96;
constexpr double kMustSplit = 1e30;

/// A pixel that is covered without need costs bytes, and counts as much as this error.
double cost_of(const Planes::Fit& fit, const Region& region) {
  constexpr double kWaste = 5e-4;
  return fit.needed == 0 ? 0 : fit.error + (kWaste * (region.area() - fit.needed));
}

/// 0 if the region is good enough.
double urgency_of(const Planes::Fit& fit, const Region& region) {
  constexpr double kFlat = 0.002;
  constexpr double kSlightest = 0.001;
  const double cost = cost_of(fit, region);
  const double allowed = fit.edges > 0 ? 0 : kFlat * kFlat * region.area();
  return cost > std::max(kSlightest, allowed) ? cost : 0;
}

/// Tries a few places along each side, and then closes in on the best.
TreeNode best_split(const Planes& planes, const Region& region, bool only_longer_side) {
  constexpr uint32_t kTrials = 4;
  TreeNode best;
  double least = INFINITY;
  const auto attempt = [&](NodeKind kind, uint32_t at, uint32_t begin, uint32_t end) {
    const uint32_t margin = only_longer_side ? (end - begin) / 4 : 0;
    if (at <= begin + margin || at >= end - margin) return;
    double cost = 0;
    for (const Region& half : region.halves({kind, at})) cost += cost_of(planes.fit(half), half);
    // Of two that do equally well, the one nearer the middle of the longer side.
    const double off_centre = std::abs((2.0 * at) - begin - end) / (end - begin);
    cost = (cost + 1e-9) * (1 + (0.1 * off_centre * off_centre) + (0.01 / (end - begin)));
    if (cost < least) std::tie(least, best) = std::pair(cost, TreeNode{kind, at});
  };
  const auto range_of = [&](NodeKind kind) {
    return kind == NodeKind::split_x ? std::pair(region.x0, region.x1)
                                     : std::pair(region.y0, region.y1);
  };
  for (const NodeKind kind : {NodeKind::split_x, NodeKind::split_y}) {
    const auto [begin, end] = range_of(kind);
    if (only_longer_side && end - begin < std::max(region.width(), region.height())) continue;
    const uint32_t parts = std::min(kTrials, end - begin);
    for (uint32_t i = 1; i < parts; ++i)
      attempt(kind, begin + ((end - begin) * i / parts), begin, end);
  }
  const auto [begin, end] = range_of(best.kind);
  for (uint32_t reach = divide_up(end - begin, kTrials); reach > 1;) {
    reach = divide_up(reach, 2U);
    const uint32_t at = best.at;
    attempt(best.kind, at - std::min(at, reach), begin, end);
    attempt(best.kind, at + reach, begin, end);
  }
  return best;
}

class Grower {
 public:
  Grower(const Planes& planes, glm::uvec2 size, const TreeLimits& limits)
      : planes_(planes),
        limits_(limits),
        limits_sides_(limits.leaves > size_t{8} * size.x * size.y / kLongestSide / kLongestSide) {
    add({0, 0, size.x, size.y});
  }

  /// Returns the error that is left.
  double grow() {
    while (!open_.empty() && leaves_ < limits_.leaves) {
      const auto [urgency, number] = open_.top();
      open_.pop();
      const Region region = nodes_[number].region;
      const TreeNode split = best_split(planes_, region, urgency >= kMustSplit);
      nodes_[number] = {region, split, nodes_.size()};
      --leaves_;
      for (const Region& half : region.halves(split)) add(half);
    }
    return open_.empty() ? limits_.error : open_.top().first;
  }

  [[nodiscard]] MeshDraft draft() const {
    MeshDraft draft;
    std::vector<Region> leaves;
    for (std::vector<size_t> pending = {0}; !pending.empty();) {
      const auto& [region, node, first_half] = nodes_[pending.back()];
      pending.pop_back();
      draft.nodes.push_back(node);
      if (node.kind == NodeKind::leaf) leaves.push_back(region);
      if (first_half != 0) pending.insert(pending.end(), {first_half + 1, first_half});
    }
    draft.aims.resize(leaves.size());
    constexpr size_t kBatch = 1024;
    parallel_for(divide_up(leaves.size(), kBatch), [&](size_t batch) {
      for (size_t i = batch * kBatch; i < std::min(leaves.size(), (batch + 1) * kBatch); ++i)
        draft.aims[i] = planes_.aim(leaves[i]);
    });
    return draft;
  }

 private:
  struct Node {
    Region region;
    TreeNode node;
    size_t first_half = 0;
  };

  void add(const Region& region) {
    const Planes::Fit fit = planes_.fit(region);
    nodes_.push_back({region, {fit.needed > 0 ? NodeKind::leaf : NodeKind::empty}});
    if (fit.needed == 0) return;
    ++leaves_;
    const bool is_long = limits_sides_ && std::max(region.width(), region.height()) > kLongestSide;
    const double urgency = is_long ? kMustSplit : urgency_of(fit, region);
    if (urgency > limits_.error && region.area() > 1) open_.emplace(urgency, nodes_.size() - 1);
  }

  const Planes& planes_;
  TreeLimits limits_;
  bool limits_sides_;
  std::vector<Node> nodes_;
  size_t leaves_ = 0;
  std::priority_queue<std::pair<double, size_t>> open_;
};

}  // namespace

RegionTree grow_tree(const Planes& planes, glm::uvec2 size, const TreeLimits& limits) {
  Grower grower(planes, size, limits);
  const double error = grower.grow();
  return {grower.draft(), error};
}

}  // namespace ptm::impostor
