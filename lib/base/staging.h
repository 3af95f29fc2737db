#pragma once

#include "lib/base/error.h"

namespace ptm {

/// A hidden place to prepare an output in, on the output's file system. What is left there is
/// removed at the end.
class Staging {
 public:
  /// A free name beside the file.
  static Staging for_file(const fs::path& file);
  /// A new folder: within `folder` if that exists, and otherwise beside it.
  static Staging for_folder(const fs::path& folder);

  /// For a program that is about to die: removes all, and lets no thread make another.
  static void abandon_all();

  /// Removes from the folder those of programs that were killed. Where another machine's program
  /// may still be at work, that takes a day.
  static void sweep(const fs::path& folder);

  static bool is_staging(const fs::path& path);

  Staging(const Staging&) = delete;
  Staging& operator=(const Staging&) = delete;
  ~Staging();

  [[nodiscard]] const fs::path& path() const { return path_; }

 private:
  Staging(const fs::path& parent, bool make_folder);

  fs::path path_;
};

}  // namespace ptm
