#pragma once

#include "formats/cells/cells.h"
#include "lib/cells/rays.h"
#include "lib/cells/soup.h"

namespace ptm {

/// A point, and another that is looked at from it.
struct Gaze {
  glm::dvec3 eye;
  glm::dvec3 target;
};

/// Follows a gaze both ways to what stops it. Every cell on the way shares the view, so one ray
/// counts for all of them (Bittner et al., Adaptive Global Visibility Sampling).
class SightLine {
 public:
  SightLine(const Soup& soup, const RayCaster& rays, const Cells& cells)
      : soup_(soup), rays_(rays), cells_(cells), tolerance_(soup.tolerance()) {}

  /// False if the gaze is not within the cells.
  bool follow(const Gaze& gaze);

  /// Calls `visit(viewer, seen, where)`: from cell `viewer`, a triangle of cell `seen` shows along
  /// the gaze that `where()` gives.
  template <class Visit>
  void for_each_sighting(const Visit& visit) const {
    for (const Surface& surface : surfaces_) {
      const uint32_t seen = cells_.owners[surface.face];
      for (const CellTree::Crossing& crossing : crossings_) {
        const double enter = along(crossing.enter);
        const double leave = along(crossing.leave);
        if (leave < surface.seen_from || enter > surface.seen_to) continue;
        visit(crossing.cell, seen,
              [&] { return Gaze{point((enter + leave) / 2), point(surface.at)}; });
      }
    }
  }

  /// Calls `visit(a, b)` for each two cells that the line passes between with nothing in its way.
  template <class Visit>
  void for_each_opening(const Visit& visit) const {
    for (size_t i = 1; i < crossings_.size(); ++i) {
      const double border = along(crossings_[i].enter);
      if (border < first_obstacle_ - (2 * tolerance_) && border > start_ + tolerance_) {
        visit(crossings_[i - 1].cell, crossings_[i].cell);
      }
    }
  }

 private:
  /// Places are distances along the line from the eye.
  struct Surface {
    uint32_t face;
    double at;
    double seen_from;
    double seen_to;
  };

  [[nodiscard]] glm::dvec3 point(double distance) const { return eye_ + (direction_ * distance); }
  [[nodiscard]] double along(double share) const { return start_ + (share * (end_ - start_)); }
  [[nodiscard]] double distance_to_edge(const glm::dvec3& direction) const;

  const Soup& soup_;
  const RayCaster& rays_;
  const Cells& cells_;
  double tolerance_;
  glm::dvec3 eye_{0};
  glm::dvec3 direction_{0};
  double start_ = 0;
  double end_ = 0;
  double first_obstacle_ = 0;
  std::vector<Surface> surfaces_;
  std::vector<CellTree::Crossing> crossings_;
};

}  // namespace ptm
