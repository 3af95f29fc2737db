#pragma once

#include "lib/asset/scene.h"
#include "lib/base/log.h"
#include "lib/import/folder_index.h"
#include "lib/import/lookup.h"

namespace ptm {

enum class UpAxis : uint8_t { y, z };

struct ImportOptions {
  std::vector<fs::path> texture_paths;  ///< Further folders to look for textures in.
  bool allow_missing = false;
  std::optional<UpAxis> up;  ///< Overrides what the file says.
  /// Seconds of processor time after which Assimp counts as hung. By default, by the file's size.
  std::optional<double> timeout;
  LookupObserver observer;
  FolderIndex* folders = nullptr;  ///< One to share, in place of its own.
};

/// Reads OBJ, glTF, GLB or another of Assimp's formats. The result has a triangle or more, and
/// all its indices are in range and its numbers finite.
Scene import_scene(const fs::path& path, const ImportOptions& options, Log& log);

void warn_of_dropped_triangles(const Scene& scene, const fs::path& path, Log& log);

}  // namespace ptm
