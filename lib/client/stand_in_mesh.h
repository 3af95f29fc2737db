#pragma once

#include "formats/scene/map.h"

namespace ptm {

/// A stand-in, decoded.
class StandInMesh {
 public:
  /// A bit for each of its parts.
  using Parts = uint64_t;

  StandInMesh(scene::StandIn coded, const scene::Map& map);

  [[nodiscard]] const scene::StandIn& coded() const { return coded_; }
  /// The triangles that come near the box of any of those parts. They reach into the neighbours,
  /// so no crack opens to whatever is drawn for those.
  [[nodiscard]] std::vector<Mesh> meshes_for(Parts parts) const;
  /// The bytes that it takes, with one such mesh.
  [[nodiscard]] uint64_t size() const;

 private:
  scene::StandIn coded_;
  Mesh mesh_;
  std::vector<Parts> parts_near_;  ///< By triangle.
};

}  // namespace ptm
