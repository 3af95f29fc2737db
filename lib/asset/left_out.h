#pragma once

#include <map>
#include <string>

#include "formats/common/json.h"

namespace ptm {

/// What a source has and an output has not.
class LeftOut {
 public:
  /// For what would show or be missed, such as "animations". A count of 0 adds nothing.
  void add(const std::string& what, uint64_t count = 1) { note(what, count, true); }
  /// For what is listed, but is not worth a warning.
  void add_minor(const std::string& what, uint64_t count = 1) { note(what, count, false); }

  /// All that another source has lost.
  void add(const LeftOut& other) {
    for (const auto& [what, entry] : other.entries_) note(what, entry.count, entry.would_be_missed);
  }

  [[nodiscard]] bool empty() const { return entries_.empty(); }
  /// Such as "animations and skins". Without the minor ones it may be empty.
  [[nodiscard]] std::string summary(bool with_minor) const;
  /// A list of `what` and `count`.
  [[nodiscard]] Json json() const;
  /// Throws unless it is empty.
  void forbid() const;

 private:
  struct Entry {
    uint64_t count = 0;
    bool would_be_missed = false;
  };

  void note(const std::string& what, uint64_t count, bool would_be_missed);

  std::map<std::string, Entry> entries_;
};

}  // namespace ptm
