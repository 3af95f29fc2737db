#pragma once

#include <map>
#include <memory>
#include <optional>

#include "formats/common/bytes.h"
#include "lib/base/error.h"

namespace ptm {

bool is_zip(ByteSpan start);

/// A ZIP file.
class Archive {
 public:
  /// `file` must outlive it.
  explicit Archive(ByteSpan file);
  /// Reads no more of it than is asked for.
  explicit Archive(const fs::path& path);
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  ~Archive();

  /// The name may be in any case, and written as a URI's path.
  std::optional<Bytes> read(std::string_view name);
  /// The names of the files that have not been read.
  [[nodiscard]] std::vector<std::string> unread() const;

 private:
  struct State;

  void list();

  std::unique_ptr<State> state_;
};

}  // namespace ptm
