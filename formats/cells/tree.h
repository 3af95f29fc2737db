#pragma once

#include <optional>

#include "formats/common/bytes.h"
#include "formats/common/limits.h"
#include "formats/common/mesh.h"

namespace ptm {

struct Plane {
  glm::vec3 normal{0};
  float offset = 0;

  /// Positive in front. In doubles, so that every program puts a point on the same side.
  [[nodiscard]] double distance(const glm::dvec3& point) const {
    return glm::dot(glm::dvec3(normal), point) - offset;
  }
  bool operator==(const Plane&) const = default;
};

/// A BSP tree, whose leaves are convex cells that fill a box.
struct CellTree {
  /// In pre-order, so a node's back child comes next. Cells are numbered in this order too.
  struct Node {
    Plane plane;
    uint32_t front = 0;  ///< 0 for a leaf.
    uint32_t cell = 0;   ///< For a leaf.

    [[nodiscard]] bool is_leaf() const { return front == 0; }
    bool operator==(const Node&) const = default;
  };

  /// Part of a segment, from `enter` to `leave` as shares of its length.
  struct Crossing {
    uint32_t cell;
    double enter;
    double leave;
  };

  Box bounds;
  std::vector<Node> nodes;

  [[nodiscard]] uint32_t cell_count() const {
    return static_cast<uint32_t>((nodes.size() + 1) / 2);
  }
  /// Empty outside the box.
  [[nodiscard]] std::optional<uint32_t> cell_at(const glm::dvec3& point) const;
  /// Replaces `crossings` with the cells along the segment, in order. Ignores the box.
  void cells_along(const glm::dvec3& from, const glm::dvec3& to,
                   std::vector<Crossing>& crossings) const;

  /// A box around each cell, which heeds only the planes that are across an axis.
  [[nodiscard]] std::vector<Box> cell_boxes() const;
  /// Sets the nodes' numbers from their order. Beforehand, `front` need only tell which are leaves.
  void relink();

  bool operator==(const CellTree&) const = default;
};

void write_tree(ByteWriter& out, const CellTree& tree);
CellTree read_tree(ByteReader& reader);

/// Without the box.
void write_nodes(ByteWriter& out, const CellTree& tree);
CellTree read_nodes(ByteReader& reader, const Box& bounds);

}  // namespace ptm
