#pragma once

#include "lib/client/lod_cut.h"

namespace ptm {

/// The part of a stand-in that is to be drawn.
struct ShownStandIn {
  /// Enlarged about the eye by `push`. That changes no pixel but its depth, so any finer surface
  /// near it wins.
  [[nodiscard]] PlacedMeshes seen_from(const glm::dvec3& eye) const;

  std::shared_ptr<const StandInMesh> stand_in;
  bool is_backdrop = false;
  StandInMesh::Parts parts = 0;
  double push = 1;
  std::shared_ptr<const std::vector<Mesh>> meshes;
};

/// For the regions that are far, or lack pieces. Meshes that are still right are taken from
/// `before`.
std::vector<ShownStandIn> stand_ins_to_show(const LodCut& cut,
                                            std::span<const ShownStandIn> before);

}  // namespace ptm
