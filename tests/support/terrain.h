#pragma once
// Hills, made as a scanner would give them: in tiles, each with an atlas of shuffled charts.

#include "lib/asset/scene.h"

namespace ptm::test {

struct TerrainTile {
  static constexpr double kSide = 32;

  glm::ivec2 place{0};   ///< It spans x and z from this many sides on.
  uint32_t charts = 8;   ///< Along a side.
  uint32_t quads = 8;    ///< Along a side of a chart.
  uint32_t atlas = 256;  ///< Texels along a side.
  bool is_lossy = false;
};

double terrain_height(double x, double z);

/// Unlit. Between its charts, the atlas has gutters that no triangle uses.
Scene terrain_of(const TerrainTile& tile);

}  // namespace ptm::test
