#pragma once

#include "formats/scene/pack.h"
#include "lib/base/error.h"

namespace ptm {

struct SceneFiles {
  Bytes root;
  std::vector<scene::NamedFile> others;

  [[nodiscard]] uint64_t size() const;
};

/// Throws unless the folder is missing, empty, or a scene of ours.
void check_scene_output(const fs::path& folder);

/// The root goes last, so that an earlier scene there stays whole until the new one is. Then the
/// earlier one's other files are removed, but none of `keep`.
void write_scene_folder(const fs::path& folder, const SceneFiles& files,
                        std::span<const fs::path> keep);

}  // namespace ptm
