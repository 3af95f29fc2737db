#pragma once
// How much a scene's sampled PVS changes its pictures.

#include "lib/base/log.h"
#include "lib/cells/soup.h"
#include "lib/transport/scene_reader.h"

namespace ptm {

/// Over some viewpoints.
struct CullingError {
  size_t views = 0;
  double mean = 0;  ///< The share of pixels that differ from the picture without culling.
  double worst = 0;
  Viewpoint worst_view;
  double pvs_fraction = 0;  ///< The mean share of the triangles that their PVSs hold.

  /// Such as "from 1.00,1.70,2.00 towards 5.00,1.70,2.00".
  [[nodiscard]] std::string worst_place() const;
};

/// Half of them where cameras are likely to be, and half anywhere in the scene's box.
std::vector<Viewpoint> random_viewpoints(const Soup& soup, const glm::dvec3& origin, size_t count);

/// For each set of viewpoints. Draws as the viewer does; nothing, with a warning, without OpenGL.
std::vector<CullingError> measure_culling(const SceneReader& reader, const SceneCells& cells,
                                          const SceneGeometry& geometry,
                                          std::span<const std::vector<Viewpoint>> sets, Log& log);

}  // namespace ptm
