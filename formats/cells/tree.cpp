#include "formats/cells/tree.h"

#include <cmath>

namespace ptm {
namespace {

enum class NodeKind : uint8_t { across_x, across_y, across_z, slanted, leaf };

glm::vec3 axis(NodeKind kind) {
  glm::vec3 normal(0);
  normal[static_cast<int>(kind)] = 1;
  return normal;
}

NodeKind kind_of(const CellTree::Node& node) {
  if (node.is_leaf()) return NodeKind::leaf;
  for (const NodeKind kind : {NodeKind::across_x, NodeKind::across_y, NodeKind::across_z}) {
    if (node.plane.normal == axis(kind)) return kind;
  }
  return NodeKind::slanted;
}

bool finite(const glm::vec3& v) {
  return std::isfinite(v.x) && std::isfinite(v.y) && std::isfinite(v.z);
}

}  // namespace

std::optional<uint32_t> CellTree::cell_at(const glm::dvec3& point) const {
  if (!bounds.contains(point)) return std::nullopt;
  size_t at = 0;
  while (!nodes[at].is_leaf()) at = nodes[at].plane.distance(point) >= 0 ? nodes[at].front : at + 1;
  return nodes[at].cell;
}

void CellTree::cells_along(const glm::dvec3& from, const glm::dvec3& to,
                           std::vector<Crossing>& crossings) const {
  struct Farther {
    uint32_t node;
    double leave;
  };
  thread_local std::vector<Farther> stack;
  stack.assign(1, {0, 1});
  crossings.clear();
  for (double enter = 0; !stack.empty();) {
    auto [at, leave] = stack.back();
    stack.pop_back();
    while (!nodes[at].is_leaf()) {
      const Node& node = nodes[at];
      const double start = node.plane.distance(from);
      const double slope = node.plane.distance(to) - start;
      const bool enters_in_front = start + (enter * slope) >= 0;
      if (enters_in_front != (start + (leave * slope) >= 0)) {
        stack.push_back({enters_in_front ? at + 1 : node.front, leave});
        leave = -start / slope;
      }
      at = enters_in_front ? node.front : at + 1;
    }
    crossings.push_back({nodes[at].cell, enter, leave});
    enter = leave;
  }
}

void write_tree(ByteWriter& out, const CellTree& tree) {
  out.put(tree.bounds);
  for (const CellTree::Node& node : tree.nodes) out.put(kind_of(node));
  for (const CellTree::Node& node : tree.nodes) {
    if (kind_of(node) == NodeKind::slanted) out.put(node.plane.normal);
    if (!node.is_leaf()) out.put(node.plane.offset);
  }
}

CellTree read_tree(ByteReader& reader) {
  CellTree tree{reader.get<Box>()};
  expect(finite(tree.bounds.min) && finite(tree.bounds.max), "the tree's box is not finite");
  std::vector<NodeKind> kinds;
  std::vector<size_t> without_front;
  for (uint32_t cells = 0;
       kinds.empty() || kinds.back() != NodeKind::leaf || !without_front.empty();) {
    if (!kinds.empty() && kinds.back() == NodeKind::leaf) {
      tree.nodes[without_front.back()].front = static_cast<uint32_t>(kinds.size());
      without_front.pop_back();
    }
    const auto kind = reader.get<NodeKind>();
    expect(kind <= NodeKind::leaf && kinds.size() < size_t{2} * kMaxCells, "the tree is malformed");
    if (kind != NodeKind::leaf) without_front.push_back(kinds.size());
    kinds.push_back(kind);
    tree.nodes.push_back({.cell = kind == NodeKind::leaf ? cells++ : 0});
  }
  for (size_t i = 0; i < kinds.size(); ++i) {
    if (kinds[i] == NodeKind::leaf) continue;
    Plane& plane = tree.nodes[i].plane;
    plane = {kinds[i] == NodeKind::slanted ? reader.get<glm::vec3>() : axis(kinds[i]),
             reader.get<float>()};
    expect(finite(plane.normal) && std::isfinite(plane.offset), "a plane is not finite");
  }
  return tree;
}

}  // namespace ptm
