#pragma once

#include "formats/cells/tree.h"
#include "lib/base/random.h"

namespace ptm {

/// Convex and flat.
using Polygon = std::vector<glm::dvec3>;

enum class Side : uint8_t { back, front };

/// The part on that side of the plane; empty if there is none.
Polygon clipped(const Polygon& polygon, const Plane& plane, Side side);
double area_of(const Polygon& polygon);

/// A convex polyhedron.
class Hull {
 public:
  explicit Hull(const Box& box);

  [[nodiscard]] Hull part(const Plane& plane, Side side) const;
  /// Where the plane cuts through.
  [[nodiscard]] Polygon section(const Plane& plane) const;
  /// How far it reaches from the plane on that side; negative if not at all.
  [[nodiscard]] double reach(const Plane& plane, Side side) const;

  [[nodiscard]] const std::vector<Polygon>& faces() const { return faces_; }
  [[nodiscard]] Box bounds() const;
  [[nodiscard]] double surface() const;

 private:
  Hull() = default;
  std::vector<Polygon> faces_;
};

/// By cell.
std::vector<Hull> hulls_of(const CellTree& tree);

/// Draws points uniformly from a hull.
class HullSampler {
 public:
  explicit HullSampler(const Hull& hull);

  [[nodiscard]] double volume() const { return volume_up_to_.back(); }
  glm::dvec3 inside(Random& random) const;
  /// Just within the surface. What can be seen from a cell can be seen from there, more widely.
  glm::dvec3 near_surface(Random& random) const;

 private:
  glm::dvec3 on_surface(Random& random) const;

  glm::dvec3 centre_{0};
  std::vector<std::array<glm::dvec3, 3>> triangles_;
  std::vector<double> volume_up_to_;
};

}  // namespace ptm
