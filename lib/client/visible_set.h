#pragma once
// What a camera sees, and what it may see soon: all that a policy has to go by.

#include "lib/client/lod_cut.h"
#include "lib/geometry/camera.h"

namespace ptm {

/// A mesh in a PVS.
struct VisibleMesh {
  uint32_t cell = 0;
  uint32_t piece = 0;
  uint32_t material = 0;
  Box bounds;
  double share = 0;  ///< Of all that can be seen around the eye, by the hints where there are any.
  double distance = 0;   ///< To the nearest of it, and never 0.
  double scale = 0;      ///< Of its piece.
  double footprint = 0;  ///< As in a hint, in octaves, at that distance.
};

/// A place on the camera's course.
struct Waypoint {
  Place place;
  double seconds = 0;              ///< Until it gets there.
  bool is_through_a_wall = false;  ///< Or a closed door, which a camera sometimes does pass.
  Camera camera;
  LodCut cut;
  std::vector<VisibleMesh> meshes;  ///< But for those of far regions.
};

struct VisibleSet {
  double pixels_per_radian = 0;
  /// The present first.
  std::vector<Waypoint> waypoints;
  /// Other places by the number of openings that lead to them: one, then two.
  std::array<std::vector<Place>, 2> around;
};

struct Observer {
  Viewpoint view;  ///< Relative to the scene's origin.
  glm::uvec2 picture{1};
  glm::dvec3 velocity{0};
  double least_pixels = 0;  ///< As for cut_for().

  bool operator==(const Observer&) const = default;
};

/// `horizon` is how many seconds to look ahead.
VisibleSet visible_set_of(const Observer& observer, double horizon, const Store& store);

/// The mip level that a footprint samples in that texture; below 0 where it is magnified.
double mip_for(double footprint, const TextureUse& use, const VisibleSet& visible,
               const Store& store);

/// How many pixels a mesh's surface is from its place without that level.
double pixels_off(const VisibleMesh& mesh, const scene::MeshLevel& level, const VisibleSet& visible,
                  const Store& store);

}  // namespace ptm
