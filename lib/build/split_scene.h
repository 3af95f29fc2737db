#pragma once

#include "formats/scene/piece.h"
#include "lib/build/sheets.h"
#include "lib/simplify/simplify.h"

namespace ptm {

/// A piece of a scene before it is coded.
struct RawPiece {
  /// Where it meets other geometry.
  struct Pin {
    glm::vec3 position;
    Freedom freedom;
  };

  std::vector<Mesh> meshes;
  std::vector<Pin> pins;
  double scale = 1;           ///< How many times larger it is than in the scene, at least.
  bool is_distorted = false;  ///< In some copy, which magnifies any error of its normals.
  std::vector<scene::Placement> placements;
};

/// One for each cell, and then the shapes that they share. `range` is the scene's usual one.
std::vector<RawPiece> split_scene(const PlacedScene& placed, const Sheets& sheets,
                                  const Cells& cells, double grid, double range);

}  // namespace ptm
