// usage: make_terrain FOLDER TILES_ALONG_A_SIDE ATLAS_SIDE jpeg|png
// Writes tiles of 405,000 triangles, each a GLB file with its own atlas.

#include <fmt/core.h>

#include "lib/asset/export.h"
#include "lib/base/files.h"
#include "tests/support/terrain.h"

int main(int argc, char** argv) {
  using namespace ptm;
  if (argc != 5) return 2;
  const int tiles = std::stoi(argv[2]);
  for (int i = 0; i < tiles * tiles; ++i) {
    const Scene tile = test::terrain_of({.place = {i % tiles, i / tiles},
                                         .charts = 30,
                                         .quads = 15,
                                         .atlas = static_cast<uint32_t>(std::stoi(argv[3])),
                                         .is_lossy = std::string_view(argv[4]) == "jpeg"});
    write_file(fs::path(argv[1]) / fmt::format("{}.glb", i), encode_glb(tile));
  }
}
