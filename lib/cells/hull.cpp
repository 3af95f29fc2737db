#include "lib/cells/hull.h"

#include <algorithm>
#include <glm/vector_relational.hpp>

namespace ptm {
namespace {

double depth(const Plane& plane, Side side, const glm::dvec3& point) {
  return side == Side::front ? plane.distance(point) : -plane.distance(point);
}

}  // namespace

Polygon clipped(const Polygon& polygon, const Plane& plane, Side side) {
  Polygon kept;
  kept.reserve(polygon.size() + 1);
  for (size_t i = 0; i < polygon.size(); ++i) {
    const glm::dvec3& from = polygon[i];
    const glm::dvec3& to = polygon[(i + 1) % polygon.size()];
    const double a = depth(plane, side, from);
    const double b = depth(plane, side, to);
    if (a >= 0) kept.push_back(from);
    if (a * b < 0) kept.push_back(glm::mix(from, to, a / (a - b)));
  }
  if (kept.size() < 3) kept.clear();
  return kept;
}

double area_of(const Polygon& polygon) {
  glm::dvec3 sum(0);
  for (size_t i = 2; i < polygon.size(); ++i)
    sum += glm::cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]);
  return glm::length(sum) / 2;
}

Hull::Hull(const Box& box) {
  for (int axis = 0; axis < 3; ++axis) {
    for (const bool far_side : {false, true}) {
      Polygon& face = faces_.emplace_back();
      for (int corner = 0; corner < 4; ++corner) {
        glm::bvec3 high(far_side);
        high[(axis + 1) % 3] = corner == 1 || corner == 2;
        high[(axis + 2) % 3] = corner >= 2;
        face.emplace_back(glm::mix(box.min, box.max, high));
      }
    }
  }
}

Hull Hull::part(const Plane& plane, Side side) const {
  Hull part;
  for (const Polygon& face : faces_) part.faces_.push_back(clipped(face, plane, side));
  part.faces_.push_back(section(plane));
  std::erase_if(part.faces_, [](const Polygon& face) { return face.empty(); });
  return part;
}

Polygon Hull::section(const Plane& plane) const {
  Polygon points;
  for (const Polygon& face : faces_) {
    for (size_t i = 0; i < face.size(); ++i) {
      const glm::dvec3& next = face[(i + 1) % face.size()];
      const double a = plane.distance(face[i]);
      const double b = plane.distance(next);
      if ((a < 0) != (b < 0)) points.push_back(glm::mix(face[i], next, a / (a - b)));
    }
  }
  if (points.size() < 3) return {};
  glm::dvec3 centre(0);
  for (const glm::dvec3& point : points) centre += point / static_cast<double>(points.size());
  const glm::dvec3 u = points[0] - centre;
  const glm::dvec3 v = glm::cross(glm::dvec3(plane.normal), u);
  std::ranges::sort(points, {}, [&](const glm::dvec3& p) {
    return std::atan2(glm::dot(p - centre, v), glm::dot(p - centre, u));
  });
  // Each edge of the hull is in two faces, so each point came twice.
  const auto repeats = std::ranges::unique(points, [&](const glm::dvec3& p, const glm::dvec3& q) {
    return glm::distance(p, q) < 1e-9 * glm::length(u);
  });
  points.erase(repeats.begin(), repeats.end());
  return points;
}

double Hull::reach(const Plane& plane, Side side) const {
  double farthest = std::numeric_limits<double>::lowest();
  for (const Polygon& face : faces_) {
    for (const glm::dvec3& point : face) farthest = std::max(farthest, depth(plane, side, point));
  }
  return farthest;
}

Box Hull::bounds() const {
  Box box;
  for (const Polygon& face : faces_) {
    for (const glm::dvec3& point : face) box.add(point);
  }
  return box;
}

double Hull::surface() const {
  double area = 0;
  for (const Polygon& face : faces_) area += area_of(face);
  return area;
}

std::vector<Hull> hulls_of(const CellTree& tree) {
  std::vector<Hull> cells;
  std::vector<Hull> pending = {Hull(tree.bounds)};
  for (const CellTree::Node& node : tree.nodes) {
    Hull hull = std::move(pending.back());
    pending.pop_back();
    if (node.is_leaf()) {
      cells.push_back(std::move(hull));
    } else {
      pending.push_back(hull.part(node.plane, Side::front));
      pending.push_back(hull.part(node.plane, Side::back));
    }
  }
  return cells;
}

HullSampler::HullSampler(const Hull& hull) {
  for (const Polygon& face : hull.faces()) {
    for (size_t i = 2; i < face.size(); ++i) triangles_.push_back({face[0], face[i - 1], face[i]});
  }
  expect(!triangles_.empty(), "a cell has no volume");
  for (const auto& [a, b, c] : triangles_)
    centre_ += (a + b + c) / (3.0 * static_cast<double>(triangles_.size()));
  double volume = 0;
  for (const auto& [a, b, c] : triangles_) {
    volume += std::abs(glm::dot(glm::cross(a - centre_, b - centre_), c - centre_)) / 6;
    volume_up_to_.push_back(volume);
  }
}

/// Each triangle is as likely as the tetrahedron that it makes with the centre is large.
glm::dvec3 HullSampler::on_surface(Random& random) const {
  const auto chosen = std::ranges::lower_bound(volume_up_to_, random.uniform() * volume());
  const auto& [a, b, c] = triangles_[static_cast<size_t>(chosen - volume_up_to_.begin())];
  return random.on_triangle(a, b, c);
}

glm::dvec3 HullSampler::inside(Random& random) const {
  const glm::dvec3 surface = on_surface(random);
  return glm::mix(centre_, surface, std::cbrt(random.uniform()));
}

glm::dvec3 HullSampler::near_surface(Random& random) const {
  constexpr double kDepth = 0.995;
  return glm::mix(centre_, on_surface(random), kDepth);
}

}  // namespace ptm
