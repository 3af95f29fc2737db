#pragma once

#include <map>
#include <mutex>

#include "formats/common/bytes.h"
#include "lib/base/staging.h"

namespace ptm {

/// Throws unless the folder is missing, empty, or a scene of ours.
void check_scene_output(const fs::path& folder);

/// Takes a scene's files as they are made, so that they need not stay in memory. Nothing shows in
/// the folder until commit().
class SceneFolder {
 public:
  explicit SceneFolder(const fs::path& folder);

  /// From any thread. Returns where the file is for now.
  fs::path add(const std::string& name, ByteSpan bytes);
  /// The root goes last, so that an earlier scene there stays whole until the new one is. Then the
  /// earlier one's other files are removed, but none of `keep`.
  void commit(ByteSpan root, std::span<const fs::path> keep);

  /// The content_hash() of each file, by its name.
  [[nodiscard]] const std::map<std::string, uint64_t>& hashes() const { return hashes_; }
  [[nodiscard]] uint64_t size() const { return size_; }

 private:
  void remove_stale_files(std::span<const fs::path> keep) const;

  fs::path folder_;
  Staging staging_;
  std::mutex mutex_;
  std::map<std::string, uint64_t> hashes_;
  uint64_t size_ = 0;
};

}  // namespace ptm
