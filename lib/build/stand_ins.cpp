#include "lib/build/stand_ins.h"

#include "lib/base/parallel.h"
#include "lib/build/stand_in_mesh.h"

namespace ptm {
namespace {

using scene::StandIn;

/// About 8 kB.
constexpr double kTriangles = 3000;
constexpr double kLeastTriangles = 300;
/// One that has more than this share of its pieces' triangles saves too little.
constexpr double kLeastReduction = 4;
/// The top one holds up all else, so that of a small scene is smaller still.
constexpr double kTopReduction = 30;
constexpr size_t kTopParts = 24;
constexpr double kMostFinerOnes = 8;
/// A part may be this many times as large as its share.
constexpr double kUneven = 1.5;

struct Plan {
  CellRun cells;
  uint32_t triangles = 0;
  std::vector<CellRun> parts;
  std::map<size_t, size_t> finer;  ///< By part: the number of a later plan.
};

class Planner {
 public:
  Planner(const CellTree& tree, const CellFaces& faces) : tree_(tree), faces_(faces) {
    runs_.resize(tree.nodes.size());
    for (size_t i = runs_.size(); i-- > 0;) {
      const CellTree::Node& node = tree.nodes[i];
      runs_[i] = node.is_leaf()
                     ? CellRun{node.cell, 1}
                     : CellRun{runs_[i + 1].first, runs_[i + 1].count + runs_[node.front].count};
    }
  }

  std::vector<Plan> run() && {
    plan(0, 0);
    return std::move(plans_);
  }

 private:
  [[nodiscard]] double faces_in(uint32_t node) const {
    return static_cast<double>(faces_.of(runs_[node]).size());
  }

  /// The subtrees that have faces, in order: the largest is split until none has more than `faces`.
  [[nodiscard]] std::vector<uint32_t> split(uint32_t root, double faces, size_t most) const {
    const auto size_of = [&](uint32_t node) {
      return tree_.nodes[node].is_leaf() ? 0 : faces_in(node);
    };
    std::vector<uint32_t> nodes = {root};
    while (nodes.size() < most) {
      const auto largest = std::ranges::max_element(nodes, {}, size_of);
      if (size_of(*largest) <= faces) break;
      nodes.push_back(tree_.nodes[(*largest)++].front);
      std::erase_if(nodes, [&](uint32_t node) { return faces_in(node) == 0; });
    }
    std::ranges::sort(nodes);
    return nodes;
  }

  void plan(uint32_t node, uint32_t depth) {
    const double faces = faces_in(node);
    const double wanted = faces / (kLeastReduction * kTriangles);
    const bool is_last = wanted <= 2 || depth + 1 == StandIn::kMaxDepth;
    // As many for each, all the way down.
    const double fan =
        std::pow(wanted, 1 / std::max(1.0, std::ceil(std::log(wanted) / std::log(kMostFinerOnes))));
    const std::vector<uint32_t> parts =
        is_last ? split(node, 0, depth == 0 ? kTopParts : StandIn::kMaxParts)
                : split(node, kUneven * faces / fan, StandIn::kMaxParts);
    const double triangles =
        depth == 0 ? std::min(faces / kTopReduction, kTriangles)
                   : std::min(faces / kLeastReduction, (is_last ? 2 : 1) * kTriangles);
    const size_t own = plans_.size();
    plans_.push_back({runs_[node], static_cast<uint32_t>(std::max(triangles, kLeastTriangles))});
    for (size_t i = 0; i < parts.size(); ++i) {
      plans_[own].parts.push_back(runs_[parts[i]]);
      if (is_last || parts.size() == 1 || faces_in(parts[i]) < kLeastReduction * kLeastTriangles)
        continue;
      plans_[own].finer[i] = plans_.size();
      plan(parts[i], depth + 1);
    }
  }

  const CellTree& tree_;
  const CellFaces& faces_;
  std::vector<CellRun> runs_;  ///< By node.
  std::vector<Plan> plans_;
};

}  // namespace

scene::StandIns make_stand_ins(const PlacedScene& placed, const Cells& cells,
                               std::vector<scene::NamedFile>& files, Log& log) {
  const CellFaces faces(placed, cells);
  const StandInMaker maker(placed, faces, log);
  const std::vector<Plan> plans = Planner(cells.tree, faces).run();
  std::vector<StandIn> made(plans.size());
  Progress progress(log, "stand-ins", plans.size());
  parallel_for(plans.size(), [&](size_t i) {
    made[i] = maker.make(plans[i].cells, plans[i].triangles);
    progress.step();
  });

  scene::ShelfWriter shelf;
  std::vector<ByteRange> records(plans.size());
  for (size_t i = plans.size(); i-- > 0;) {
    for (const CellRun run : plans[i].parts) made[i].parts.push_back({run, faces.bounds_of(run)});
    for (const auto& [part, finer] : plans[i].finer) made[i].parts[part].finer = records[finer];
    if (i > 0) records[i] = shelf.add(scene::encode_stand_in(made[i], shelf.size()));
  }
  return {maker.is_unlit(), maker.is_double_sided(), std::move(shelf).finish(files),
          std::move(made.front())};
}

}  // namespace ptm
