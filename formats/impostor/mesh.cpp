#include "formats/impostor/mesh.h"

#include <optional>

#include "formats/entropy/numbers.h"

namespace ptm::impostor {
namespace {

constexpr size_t kSizeClasses = 12;
constexpr uint32_t kNoLeaf = UINT32_MAX;

size_t size_class(const Region& region) {
  return std::min<size_t>(std::bit_width(region.area()), kSizeClasses) - 1;
}

/// Depths are coded on a ladder, like small floats: each doubling has this many rungs.
constexpr uint32_t kRungs = 256;
constexpr uint32_t kFirstStep = kUsualDepth / kRungs;

uint32_t rung_of(int64_t depth) {
  const auto above = static_cast<uint32_t>(std::clamp<int64_t>(depth, 0, kMaxDepth) + kUsualDepth);
  const auto doublings = static_cast<uint32_t>(std::bit_width(above / kUsualDepth)) - 1;
  const uint32_t step = kFirstStep << doublings;
  return (doublings * kRungs) + ((above + (step / 2)) / step) - kRungs;
}

int32_t depth_at(uint32_t rung) {
  return static_cast<int32_t>((kRungs + (rung % kRungs)) * kFirstStep << (rung / kRungs)) -
         kUsualDepth;
}

/// A leaf's depths along one of its sides.
struct Side {
  [[nodiscard]] int64_t at(int64_t place) const {
    return first + ((last - first) * (place - begin) / (end - begin));
  }

  int64_t first;
  int64_t last;
  int64_t begin;
  int64_t end;
};

/// One routine for both directions. A decoder has no draft.
template <class Coder>
class MeshCoder {
 public:
  MeshCoder(Coder& coder, glm::uvec2 size, const MeshDraft* draft)
      : coder_(coder), draft_(draft), in_column_(size.x, kNoLeaf), in_row_(size.y, kNoLeaf) {}

  std::vector<Leaf> run(size_t most_leaves) {
    std::vector<Region> pending = {
        {0, 0, static_cast<uint32_t>(in_column_.size()), static_cast<uint32_t>(in_row_.size())}};
    for (size_t number = 0; !pending.empty(); ++number) {
      const Region region = pending.back();
      pending.pop_back();
      const TreeNode node = code_node(region, draft_ ? draft_->nodes[number] : TreeNode());
      if (node.kind == NodeKind::leaf) {
        expect(leaves_.size() < most_leaves, "a mesh is over the triangle budget");
        code_leaf(region, draft_ ? draft_->aims[leaves_.size()] : LeafAim());
      } else if (node.kind != NodeKind::empty) {
        const auto [first, second] = region.halves(node);
        pending.insert(pending.end(), {second, first});
      }
    }
    return std::move(leaves_);
  }

 private:
  TreeNode code_node(const Region& region, const TreeNode& node) {
    using enum NodeKind;
    const uint32_t width = region.width();
    const uint32_t height = region.height();
    if (region.area() == 1 || !code_flag(coder_, splits_[size_class(region)], node.kind > leaf)) {
      was_filled_ = code_flag(coder_, filled_[was_filled_], node.kind == leaf);
      return {was_filled_ ? leaf : empty};
    }
    const bool across = height == 1 || (width > 1 && code_flag(coder_, across_[width > height],
                                                               node.kind == split_x));
    const uint32_t first = (across ? region.x0 : region.y0) + 1;
    const uint32_t places = (across ? width : height) - 1;
    const uint32_t place =
        code_bits(coder_, static_cast<uint32_t>(std::bit_width(places - 1)), node.at - first);
    expect(place < places, "a split is outside its region");
    return {across ? split_x : split_y, first + place};
  }

  /// In the tree's order, the last leaf in a column is the only one that can touch from below.
  [[nodiscard]] std::optional<Side> side_below(uint32_t x, uint32_t y) const {
    if (in_column_[x] == kNoLeaf) return std::nullopt;
    const auto& [region, depths] = leaves_[in_column_[x]];
    if (region.y1 != y) return std::nullopt;
    return Side{depths[2], depths[3], region.x0, region.x1};
  }

  [[nodiscard]] std::optional<Side> side_left(uint32_t x, uint32_t y) const {
    if (in_row_[y] == kNoLeaf) return std::nullopt;
    const auto& [region, depths] = leaves_[in_row_[y]];
    if (region.x1 != x) return std::nullopt;
    return Side{depths[1], depths[3], region.y0, region.y1};
  }

  /// Whether the corner takes a neighbour's depth.
  bool code_join(Estimate& estimate, int64_t neighbour, int32_t wanted, float slack) {
    return code_flag(coder_, estimate,
                     static_cast<float>(std::abs(neighbour - wanted)) <=
                         (wanted == 0 ? 0 : slack * static_cast<float>(wanted + kUsualDepth)));
  }

  int32_t code_depth(NumberModel& model, int64_t guess, int32_t wanted) {
    return depth_at(
        model.code_near(coder_, rung_of(guess), rung_of(wanted), rung_of(kMaxDepth) + 1));
  }

  void code_leaf(const Region& region, const LeafAim& aim) {
    const auto [x0, y0, x1, y1] = region;
    const size_t size = size_class(region) / 3;
    const std::optional<Side> left = side_left(x0, y0);
    const std::optional<Side> below = side_below(x0, y0);
    Leaf leaf{region};
    auto& depths = leaf.depths;
    const auto joins = [&](size_t corner, size_t context, const std::optional<Side>& side,
                           uint32_t place) {
      if (!side) return false;
      depths[corner] = static_cast<int32_t>(side->at(place));
      return code_join(joins_[size][context], depths[corner], aim.depths[corner], aim.slack);
    };
    const auto code = [&](size_t corner, int64_t guess) {
      depths[corner] = code_depth(changes_[size][corner], guess, aim.depths[corner]);
    };
    depths[0] = leaves_.empty() ? kUsualDepth : leaves_.back().depths[3];
    const bool joins_left = joins(0, 0, left, y0);
    const bool joins_below = !joins_left && joins(0, 1, below, x0);
    if (!joins_left && !joins_below) code(0, depths[0]);
    if (!joins(1, joins_below ? 2 : 3, side_below(x1 - 1, y0), x1)) code(1, depths[0]);
    if (!joins(2, joins_left ? 4 : 5, side_left(x0, y1 - 1), y1)) code(2, depths[0]);
    code(3, int64_t{depths[1]} + depths[2] - depths[0]);

    const auto number = static_cast<uint32_t>(leaves_.size());
    std::fill_n(in_column_.begin() + x0, region.width(), number);
    std::fill_n(in_row_.begin() + y0, region.height(), number);
    leaves_.push_back(leaf);
  }

  Coder& coder_;
  const MeshDraft* draft_;
  std::vector<uint32_t> in_column_;
  std::vector<uint32_t> in_row_;
  std::vector<Leaf> leaves_;

  bool was_filled_ = true;
  std::array<Estimate, kSizeClasses> splits_{};
  std::array<Estimate, 2> filled_{};
  std::array<Estimate, 2> across_{};
  std::array<std::array<Estimate, 6>, kSizeClasses / 3> joins_{};
  std::array<std::array<NumberModel, 4>, kSizeClasses / 3> changes_{};
};

}  // namespace

void Region::add(const Region& other) {
  *this = area() == 0 ? other
                      : Region{std::min(x0, other.x0), std::min(y0, other.y0),
                               std::max(x1, other.x1), std::max(y1, other.y1)};
}

CodedMesh encode_mesh(glm::uvec2 size, const MeshDraft& draft) {
  RangeEncoder coder;
  std::vector<Leaf> leaves = MeshCoder(coder, size, &draft).run(SIZE_MAX);
  return {coder.flushed(coder.bytes_read()), std::move(leaves)};
}

std::vector<Leaf> decode_mesh(glm::uvec2 size, ByteSpan bytes, size_t most_leaves) {
  RangeDecoder coder;
  coder.feed(bytes);
  expect(coder.start(), "a stream is shorter than what it codes");
  return MeshCoder(coder, size, nullptr).run(most_leaves);
}

}  // namespace ptm::impostor
