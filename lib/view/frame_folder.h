#pragma once

#include <deque>
#include <future>

#include "formats/common/image.h"
#include "lib/base/files.h"
#include "lib/base/staging.h"

namespace ptm {

/// "00000.png" and so on.
std::string frame_name(size_t number);

/// Saves frames. None appears before commit().
class FrameFolder {
 public:
  explicit FrameFolder(const fs::path& folder);

  /// Compresses on another thread.
  void add(Image picture);
  /// Also removes the later frames of an earlier, longer run.
  void commit();

 private:
  fs::path folder_;
  Staging staging_;
  size_t count_ = 0;
  std::deque<std::future<void>> writing_;
};

}  // namespace ptm
