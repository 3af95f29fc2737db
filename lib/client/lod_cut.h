#pragma once
// A cut through the tree of stand-ins: for each region of a scene, the finest one that is here and
// of use.

#include "lib/client/store.h"

namespace ptm {

/// One part of a stand-in.
struct Region {
  [[nodiscard]] const scene::StandIn::Part& part() const { return stand_in->coded().parts[index]; }
  [[nodiscard]] bool has_finer() const { return part().finer.size() > 0; }
  /// Whether its stand-in is to be drawn.
  [[nodiscard]] bool is_shown() const;
  /// Whether it then goes behind everything, since it has little to add and much to hide.
  [[nodiscard]] bool is_backdrop() const;

  std::shared_ptr<const StandInMesh> stand_in;
  size_t index = 0;
  double distance = 0;  ///< To its box, and never 0.
  double pixels = 0;    ///< Between the stand-in's vertices, there.
  /// Nothing finer would show, so its pieces are neither fetched nor drawn.
  bool is_far = false;
  /// Or a finer stand-in may turn out to be enough.
  bool wants_pieces = true;
  /// Of all that can be seen around the eye.
  double share = 0;
  double box_share = 0;      ///< The same, as its box alone suggests.
  uint32_t piece_count = 0;  ///< Of its cells that may be seen, those with triangles.
  double missing = 0;        ///< How much of that has no pieces here, from 0 to 1.
};

struct LodCut {
  /// Null for a cell without triangles, or if the scene has no stand-ins.
  [[nodiscard]] const Region* region_of(uint32_t cell) const;
  [[nodiscard]] bool is_far(uint32_t cell) const {
    const Region* region = region_of(cell);
    return region != nullptr && region->is_far;
  }
  /// Leaves out the cells whose regions want no pieces.
  [[nodiscard]] GeometryStore::Weigh near_cells() const;

  std::vector<Region> regions;  ///< In the order of their cells.
  std::vector<Item> path;       ///< The stand-ins that the regions have, and those above them.
};

/// A region is far once its stand-in has a vertex for every `least_pixels`.
LodCut cut_for(const Place& place, const glm::dvec3& eye, double pixels_per_radian,
               double least_pixels, const Store& store);

}  // namespace ptm
