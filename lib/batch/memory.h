#pragma once
// Running jobs side by side, as far as their memory allows.

#include <cstdint>
#include <functional>
#include <optional>

#include "lib/base/log.h"

namespace ptm {

/// What one job may use.
class Allowance {
 public:
  /// Not a std::exception, so that it passes the handlers that turn those into a file's failure.
  struct Exceeded {
    uint64_t needed;
  };

  explicit Allowance(uint64_t bytes = UINT64_MAX) : bytes_(bytes) {}

  /// A job calls this with its whole need before it grows, and before it writes anything. If that
  /// is too much, the job ends here, and starts again later with fewer others.
  void claim(uint64_t needed) const {
    if (needed > bytes_) throw Exceeded{needed};
  }

 private:
  uint64_t bytes_;
};

using FileJob = std::function<void(size_t, const Allowance&, Log&)>;

/// Shares the limit equally among as many jobs as there are threads, then among half as many for
/// those that need more, and so on. One that needs more than the limit runs alone. The default is
/// half of what the machine, the control group and `ulimit` allow.
void for_each_file(std::optional<uint64_t> limit, size_t count, const FileJob& job, Log& log);

}  // namespace ptm
