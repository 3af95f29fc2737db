#pragma once

#include "lib/batch/task.h"
#include "lib/build/scene_folder.h"
#include "lib/build/scene_textures.h"
#include "lib/build/stages.h"

namespace ptm {

/// The slow stages of a scene's build. Each is kept under a key of all that it depends on, and the
/// next build into the same folder takes those whose keys have not changed.
class StageCache {
 public:
  explicit StageCache(const Task& task);

  /// Adds their files to the folder. Each is also kept at once, in case the build is interrupted.
  std::vector<scene::TextureEntry> textures(const Scene& scene, const Sheets& sheets,
                                            const TextureOptions& options, SceneFolder& folder);
  /// With coverage hints.
  Cells cells(const PlacedScene& placed, const CellOptions& options,
              const CoverageOptions& coverage);

  /// A failure only costs the next build time.
  void keep() const;

  [[nodiscard]] const Json& reused() const { return reused_; }

 private:
  struct Stages {
    uint64_t visibility_key = 0;
    uint64_t coverage_key = 0;
    Bytes cells;
    std::map<uint64_t, scene::TextureEntry> textures;  ///< By their keys.
  };

  [[nodiscard]] Stages read(const fs::path& file) const;
  void write(const fs::path& file, const Stages& stages) const;
  /// Has the textures of builds that did not finish.
  [[nodiscard]] fs::path spool() const;
  void keep_in_spool(uint64_t key, const scene::TextureEntry& entry, const fs::path& file) const;
  [[nodiscard]] std::optional<CodedTexture> earlier_texture(uint64_t key) const;

  const Task& task_;
  Stages earlier_;
  Stages present_;
  Json reused_ = {{"textures", 0}, {"visibility", false}, {"coverage", false}};
};

}  // namespace ptm
