#pragma once
// What files are called.

#include <algorithm>
#include <array>

#include "lib/base/files.h"

namespace ptm {

inline constexpr std::string_view kPtmEnding = ".ptm";
inline constexpr std::string_view kSpihtEnding = ".spiht";
inline constexpr std::string_view kMeshEnding = ".pmesh";
inline constexpr std::string_view kModelEnding = ".ptmodel";
inline constexpr std::string_view kCellsEnding = ".cells";
inline constexpr std::string_view kSceneEnding = ".scene";

/// Assimp claims more, but those (.xml, .zip, .raw...) are mostly other things in a folder.
inline constexpr auto kModelEndings = std::to_array<std::string_view>(
    {".obj",  ".gltf", ".glb", ".fbx", ".dae",     ".ply",  ".stl", ".3ds", ".blend", ".3mf",
     ".off",  ".x3d",  ".x",   ".lwo", ".ase",     ".ac",   ".ifc", ".dxf", ".md2",   ".md3",
     ".ms3d", ".b3d",  ".amf", ".wrl", ".vrm",     ".pk3",  ".zae", ".lws", ".lxo",   ".md5mesh",
     ".mdc",  ".mdl",  ".smd", ".iqm", ".pmx",     ".ogex", ".nff", ".cob", ".q3o",   ".q3s",
     ".sib",  ".hmp",  ".ter", ".irr", ".irrmesh", ".xgl",  ".zgl"});

/// Whether a folder's file should be taken for a model.
inline bool has_model_ending(const fs::path& path) {
  return std::ranges::count(kModelEndings, ending_of(path)) > 0;
}

}  // namespace ptm
