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

std::vector<Box> CellTree::cell_boxes() const {
  std::vector<Box> boxes;
  std::vector<Box> stack = {bounds};
  for (const Node& node : nodes) {
    if (node.is_leaf()) {
      boxes.push_back(stack.back());
      stack.pop_back();
      continue;
    }
    stack.push_back(stack.back());
    if (kind_of(node) == NodeKind::slanted) continue;
    const auto across = static_cast<int>(kind_of(node));
    stack[stack.size() - 2].min[across] = stack.back().max[across] = node.plane.offset;
  }
  return boxes;
}

void CellTree::relink() {
  std::vector<uint32_t> without_front;
  uint32_t cells = 0;
  for (uint32_t at = 0; at < nodes.size(); ++at) {
    if (!nodes[at].is_leaf()) {
      without_front.push_back(at);
      continue;
    }
    nodes[at].cell = cells++;
    if (without_front.empty()) continue;
    nodes[without_front.back()].front = at + 1;
    without_front.pop_back();
  }
}

void write_tree(ByteWriter& out, const CellTree& tree) {
  out.put(tree.bounds);
  write_nodes(out, tree);
}

CellTree read_tree(ByteReader& reader) {
  const auto bounds = reader.get<Box>();
  expect(finite(bounds.min) && finite(bounds.max), "the tree's box is not finite");
  return read_nodes(reader, bounds);
}

void write_nodes(ByteWriter& out, const CellTree& tree) {
  for (const CellTree::Node& node : tree.nodes) out.put(kind_of(node));
  for (const CellTree::Node& node : tree.nodes) {
    if (kind_of(node) == NodeKind::slanted) out.put(node.plane.normal);
    if (!node.is_leaf()) out.put(node.plane.offset);
  }
}

CellTree read_nodes(ByteReader& reader, const Box& bounds) {
  std::vector<NodeKind> kinds;
  for (size_t missing = 1; missing > 0; kinds.back() == NodeKind::leaf ? --missing : ++missing) {
    kinds.push_back(reader.get<NodeKind>());
    expect(kinds.back() <= NodeKind::leaf && kinds.size() < size_t{2} * kMaxCells,
           "the tree is malformed");
  }
  CellTree tree{bounds};
  for (const NodeKind kind : kinds) {
    CellTree::Node& node = tree.nodes.emplace_back();
    if (kind == NodeKind::leaf) continue;
    node = {{kind == NodeKind::slanted ? reader.get<glm::vec3>() : axis(kind), reader.get<float>()},
            1};
    expect(finite(node.plane.normal) && std::isfinite(node.plane.offset), "a plane is not finite");
  }
  tree.relink();
  return tree;
}

}  // namespace ptm
