#pragma once
// The stages of a scene's build, as the tools that run one alone need them.

#include "lib/cells/compute.h"
#include "lib/coverage/coverage.h"
#include "lib/import/import.h"
#include "lib/solid/materials.h"

namespace ptm {

/// A source scene, with every triangle in its place.
struct PlacedScene {
  explicit PlacedScene(Scene source);

  /// The source's cameras, or else one that we choose.
  [[nodiscard]] std::vector<Viewpoint> viewpoints() const;

  Scene scene;
  std::vector<Mesh> meshes;
  std::vector<Repeat> repeats;
  Soup soup;
};

/// With those materials made solid. `path` is for messages.
PlacedScene place(Scene source, std::span<const solid::Assignment> solids, const fs::path& path,
                  Log& log);

/// Throws unless they were made for this scene.
Cells read_cells(const fs::path& path, const PlacedScene& placed);

/// Refuses to replace any file of the scene. Returns the file's size.
uint64_t write_cells(const fs::path& path, const Cells& cells, const PlacedScene& placed);

/// At the height of `point`, whose PVS is shaded, or else at that of the first viewpoint.
void write_floor_plan(const fs::path& path, const Cells& cells, const PlacedScene& placed,
                      const std::optional<glm::dvec3>& point);

}  // namespace ptm
