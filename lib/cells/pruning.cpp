#include "lib/cells/pruning.h"

#include <algorithm>
#include <queue>

namespace ptm {
namespace {

/// Halves stay apart if joining them adds more than this to the average PVS, in units of what one
/// of `max_cells` equally likely cells adds to it.
constexpr double kNegligibleGrowth = 0.15;

/// A node of the tree that is a cell, or has become one.
struct Leaf {
  double weight = 0;
  std::vector<uint32_t> pvs;
  double seen_faces = 0;
  std::optional<uint32_t> owner;  ///< The old cell whose triangles it has.
};

class Pruner {
 public:
  Pruner(Cells& cells, std::span<const double> weights)
      : nodes_(cells.tree.nodes),
        faces_(cells.triangle_counts()),
        leaves_(nodes_.size()),
        parents_(nodes_.size()),
        audiences_(faces_.size()) {
    for (uint32_t node = 0; node < nodes_.size(); ++node) {
      const uint32_t cell = nodes_[node].cell;
      if (!nodes_[node].is_leaf()) {
        parents_[node + 1] = parents_[nodes_[node].front] = node;
        continue;
      }
      Leaf& leaf = leaves_[node].emplace(Leaf{weights[cell], std::move(cells.links[cell].pvs)});
      leaf.seen_faces = faces_in(leaf.pvs);
      if (faces_[cell] > 0) leaf.owner = cell;
      for (const uint32_t seen : leaf.pvs) audiences_[seen] += leaf.weight;
      average_ += leaf.weight * leaf.seen_faces;
    }
  }

  void run(uint32_t max_cells) {
    for (uint32_t node = 0; node < nodes_.size(); ++node) consider(node);
    const double negligible = kNegligibleGrowth * average_ / max_cells;
    for (size_t count = faces_.size(); !offers_.empty(); --count) {
      const auto [growth, node] = offers_.top();
      // Cells that are too large have poor coverage hints, however alike they see.
      if (count <= (growth > negligible ? max_cells : divide_up(max_cells, 2U))) break;
      offers_.pop();
      leaves_[node] = joined(*leaves_[node + 1], *leaves_[nodes_[node].front]);
      if (node > 0) consider(parents_[node]);
    }
  }

  /// Also gives the new number of each old cell.
  std::vector<CellTree::Node> nodes(std::vector<uint16_t>& numbers) const {
    std::vector<CellTree::Node> kept;
    std::vector<uint32_t> new_index(nodes_.size());
    uint32_t count = 0;
    for (uint32_t node = 0; node < nodes_.size(); ++node) {
      const bool is_within_a_cell = node > 0 && leaves_[parents_[node]];
      if (!is_within_a_cell) {
        new_index[node] = static_cast<uint32_t>(kept.size());
        kept.push_back(leaves_[node] ? CellTree::Node{.cell = count++} : nodes_[node]);
      }
      if (nodes_[node].is_leaf()) numbers.push_back(static_cast<uint16_t>(count - 1));
    }
    for (CellTree::Node& node : kept) node.front = new_index[node.front];
    return kept;
  }

 private:
  [[nodiscard]] double faces_in(std::span<const uint32_t> cells) const {
    double sum = 0;
    for (const uint32_t cell : cells) sum += faces_[cell];
    return sum;
  }

  [[nodiscard]] Leaf joined(const Leaf& a, const Leaf& b) const {
    Leaf both{.weight = a.weight + b.weight, .owner = a.owner ? a.owner : b.owner};
    std::ranges::set_union(a.pvs, b.pvs, std::back_inserter(both.pvs));
    both.seen_faces = faces_in(both.pvs);
    return both;
  }

  void consider(uint32_t node) {
    if (nodes_[node].is_leaf()) return;
    const std::optional<Leaf>& a = leaves_[node + 1];
    const std::optional<Leaf>& b = leaves_[nodes_[node].front];
    if (!a || !b) return;
    const double seen = joined(*a, *b).seen_faces;
    double growth = (a->weight * (seen - a->seen_faces)) + (b->weight * (seen - b->seen_faces));
    // Triangles that were kept apart would become one piece; at worst, nobody saw both before.
    if (a->owner && b->owner)
      growth +=
          (faces_[*a->owner] * audiences_[*b->owner]) + (faces_[*b->owner] * audiences_[*a->owner]);
    offers_.emplace(growth, node);
  }

  const std::vector<CellTree::Node>& nodes_;
  std::vector<uint32_t> faces_;
  std::vector<std::optional<Leaf>> leaves_;  ///< By node.
  std::vector<uint32_t> parents_;
  std::vector<double> audiences_;
  double average_ = 0;
  using Joining = std::pair<double, uint32_t>;  ///< What it adds to the average, and the node.
  std::priority_queue<Joining, std::vector<Joining>, std::greater<>> offers_;
};

}  // namespace

void prune_cells(std::span<const double> weights, uint32_t max_cells, Cells& cells) {
  Pruner pruner(cells, weights);
  pruner.run(max_cells);
  std::vector<uint16_t> numbers;
  cells.tree.nodes = pruner.nodes(numbers);
  for (uint16_t& owner : cells.owners) owner = numbers[owner];
  cells.links.clear();
}

}  // namespace ptm
