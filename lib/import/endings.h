#pragma once

#include <algorithm>
#include <array>

#include "lib/base/files.h"

namespace ptm {

/// Whether a folder's file should be taken for a model.
inline bool has_model_ending(const fs::path& path) {
  // Assimp claims more, but those (.xml, .zip, .raw...) are mostly other things in a folder.
  constexpr std::array<std::string_view, 24> kEndings = {
      ".obj",   ".gltf", ".glb", ".fbx", ".dae",  ".ply", ".stl", ".3ds",
      ".blend", ".3mf",  ".off", ".x3d", ".x",    ".lwo", ".ase", ".ac",
      ".ifc",   ".dxf",  ".md2", ".md3", ".ms3d", ".b3d", ".amf", ".wrl"};
  return std::ranges::find(kEndings, ending_of(path)) != kEndings.end();
}

}  // namespace ptm
