#pragma once
// The depth mesh of an impostor: a region tree, whose leaves have a depth at each corner. See
// SPEC.md beside this file.

#include <array>
#include <glm/vec2.hpp>

#include "formats/common/bytes.h"

namespace ptm::impostor {

/// Depths are inverse, so 0 is infinitely far. A picture's typical depth is about this.
inline constexpr int32_t kUsualDepth = 1 << 12;
inline constexpr int32_t kMaxDepth = 1 << 28;
inline constexpr uint32_t kTrianglesInALeaf = 2;

enum class NodeKind : uint8_t { empty, leaf, split_x, split_y };

struct TreeNode {
  NodeKind kind = NodeKind::empty;
  uint32_t at = 0;  ///< Of a split: where its second half begins, in the picture.
};

/// The pixels from (x0, y0) up to, but not including, (x1, y1). Rows count from the bottom.
struct Region {
  uint32_t x0 = 0;
  uint32_t y0 = 0;
  uint32_t x1 = 0;
  uint32_t y1 = 0;

  [[nodiscard]] uint32_t width() const { return x1 - x0; }
  [[nodiscard]] uint32_t height() const { return y1 - y0; }
  [[nodiscard]] uint32_t area() const { return width() * height(); }
  [[nodiscard]] std::array<Region, 2> halves(const TreeNode& split) const {
    if (split.kind == NodeKind::split_x) return {{{x0, y0, split.at, y1}, {split.at, y0, x1, y1}}};
    return {{{x0, y0, x1, split.at}, {x0, split.at, x1, y1}}};
  }
  /// Makes it the least that holds both.
  void add(const Region& other);
  bool operator==(const Region&) const = default;
};

struct Leaf {
  Region region;
  std::array<int32_t, 4> depths{};  ///< At (x0, y0), (x1, y0), (x0, y1) and (x1, y1).

  bool operator==(const Leaf&) const = default;
};

/// What an encoder would like a leaf to be.
struct LeafAim {
  std::array<int32_t, 4> depths{};
  /// A corner joins a neighbour that is within this share of its depth, and is cut from any other.
  float slack = 0;
};

struct MeshDraft {
  std::vector<TreeNode> nodes;  ///< Each before its halves.
  std::vector<LeafAim> aims;
};

struct CodedMesh {
  Bytes bytes;
  std::vector<Leaf> leaves;  ///< As a decoder gets them.
};

CodedMesh encode_mesh(glm::uvec2 size, const MeshDraft& draft);
std::vector<Leaf> decode_mesh(glm::uvec2 size, ByteSpan bytes, size_t most_leaves);

}  // namespace ptm::impostor
