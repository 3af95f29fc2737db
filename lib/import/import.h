#pragma once

#include "lib/asset/model.h"
#include "lib/base/log.h"
#include "lib/import/folder_index.h"
#include "lib/import/lookup.h"

namespace ptm {

enum class UpAxis : uint8_t { y, z };

/// What the output of a flattened scene has room for. The rest counts as left out.
struct Flattening {
  bool keeps_textures = true;
  bool keeps_extensions = true;  ///< Those of materials, with lights and the copyright.
  /// To verify its files: release 1.0.0 placed skins by their nodes, took morph weights only from
  /// meshes, drew hidden nodes, and read less of other formats' materials.
  bool as_release_1 = false;
};

struct ImportOptions {
  std::vector<fs::path> texture_paths;  ///< Further folders to look for textures in.
  bool allow_missing = false;
  std::optional<UpAxis> up;  ///< Overrides what the file says.
  /// Seconds of processor time after which Assimp counts as hung. By default, by the file's size.
  std::optional<double> timeout;
  bool strict = false;  ///< Refuse what would leave anything out.
  Flattening flattening;
  /// A scene's texture files are then read again when they are needed.
  bool leaves_textures_on_disk = false;
  LookupObserver observer;
  std::function<void(const LeftOut&)> on_left_out;  ///< Before `strict` is applied.
  FolderIndex* folders = nullptr;                   ///< One to share, in place of its own.
};

/// Reads OBJ, glTF, GLB PLY, STL, OFF, 3MF or one of Assimp's formats. The result has a triangle or
/// more, and all its indices are in range and its numbers finite.
Scene import_scene(const fs::path& path, const ImportOptions& options, Log& log);

/// As one scene, in which each file keeps its coordinates.
Scene import_joined(std::span<const fs::path> files, const ImportOptions& options, Log& log);

/// Reads the same formats whole. The result has passed check_data(), and shows a triangle or more.
Model import_model(const fs::path& path, const ImportOptions& options, Log& log);

void warn_of_dropped_triangles(size_t count, const fs::path& path, Log& log);

}  // namespace ptm
