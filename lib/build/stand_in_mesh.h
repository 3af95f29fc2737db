#pragma once
// The mesh of one stand-in.

#include "formats/scene/stand_in.h"
#include "lib/build/stages.h"
#include "lib/build/swatches.h"

namespace ptm {

/// A scene's faces, by their cells.
class CellFaces {
 public:
  CellFaces(const PlacedScene& placed, const Cells& cells);

  /// Their numbers in the soup.
  [[nodiscard]] std::span<const uint32_t> of(CellRun run) const {
    return std::span(faces_).first(starts_[run.first + run.count]).subspan(starts_[run.first]);
  }
  [[nodiscard]] Box bounds_of(CellRun run) const;
  [[nodiscard]] uint32_t cell_count() const { return static_cast<uint32_t>(boxes_.size()); }

 private:
  std::vector<uint32_t> faces_;
  std::vector<uint32_t> starts_;
  std::vector<Box> boxes_;
};

class StandInMaker {
 public:
  /// Its arguments must outlive it.
  StandInMaker(const PlacedScene& placed, const CellFaces& faces, Log& log);

  /// Both as most of the surface is.
  [[nodiscard]] bool is_unlit() const { return is_unlit_; }
  [[nodiscard]] bool is_double_sided() const { return is_double_sided_; }

  /// With about so many triangles, and no parts yet. From any thread.
  [[nodiscard]] scene::StandIn make(CellRun run, uint32_t triangles) const;

 private:
  /// Calls `visit(material, corners)` for each side that shows.
  template <class Visit>
  void for_each_side(uint32_t face, const Visit& visit) const;
  [[nodiscard]] Mesh clustered(CellRun run, double step) const;

  const PlacedScene& placed_;
  const CellFaces& faces_;
  Swatches swatches_;
  std::vector<uint32_t> mesh_starts_;  ///< The number of each mesh's first face.
  std::vector<Triangle> welded_;       ///< By face.
  std::vector<glm::vec3> normals_;     ///< By welded vertex.
  bool is_unlit_ = false;
  bool is_double_sided_ = false;
};

}  // namespace ptm
