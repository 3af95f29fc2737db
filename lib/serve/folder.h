#pragma once

#include <optional>
#include <string>

#include "lib/base/descriptor.h"
#include "lib/base/error.h"

namespace ptm {

struct ServedFile {
  Descriptor descriptor;
  uint64_t size = 0;
  std::string tag;         ///< An ETag, with its quotes.
  bool immutable = false;  ///< It is named by its content.
};

/// Opens the regular files within one folder, and nothing else.
class ServedFolder {
 public:
  explicit ServedFolder(const fs::path& folder);

  [[nodiscard]] const fs::path& root() const { return root_; }
  /// Empty for anything missing, hidden, or outside the folder, also by way of a link.
  [[nodiscard]] std::optional<ServedFile> open(std::string_view url_path) const;

 private:
  [[nodiscard]] Descriptor open_without_links(const fs::path& relative) const;

  fs::path root_;
};

}  // namespace ptm
