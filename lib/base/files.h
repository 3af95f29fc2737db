#pragma once

#include <string>

#include "formats/common/bytes.h"
#include "lib/base/error.h"

namespace ptm {

/// Whether the path is "-", which stands for stdin or stdout.
bool is_standard_stream(const fs::path& path);

Bytes read_file(const fs::path& path);

/// As much of the range as the file has.
Bytes read_range(const fs::path& path, ByteRange range);

/// The file appears whole or not at all. Missing folders are made.
void write_file(const fs::path& path, ByteSpan bytes);

/// Throws if writing `output` would replace one of `inputs`.
void refuse_to_replace(const fs::path& output, std::span<const fs::path> inputs);

/// Of those that are regular files, each once.
uint64_t total_size(std::span<const fs::path> files);

/// The path's ending with its dot, in lower case.
std::string ending_of(const fs::path& path);

/// The text for the current errno.
std::string system_cause();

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

  Staging(const Staging&) = delete;
  Staging& operator=(const Staging&) = delete;
  ~Staging();

  [[nodiscard]] const fs::path& path() const { return path_; }

 private:
  Staging(const fs::path& parent, bool make_folder);

  fs::path path_;
};

}  // namespace ptm
