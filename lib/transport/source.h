#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>

#include "lib/base/error.h"
#include "lib/client/request_queue.h"

namespace ptm {

using Clock = std::chrono::steady_clock;

struct Reply {
  Bytes bytes;
  Clock::time_point first_byte;
  /// From a host that ignores ranges: the size of the file, which came whole, now or earlier.
  std::optional<uint64_t> whole_size;
};

/// A folder of files, here or on a server.
class Source {
 public:
  Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

  /// Blocks; may be called from several threads. Throws a FileError rather than give too little or
  /// too much, and soon after `stop`.
  virtual Reply fetch(const Request& request, const std::stop_token& stop) = 0;
  /// Whether what went wrong once may go right later.
  [[nodiscard]] virtual bool is_remote() const { return false; }
  /// Drops any copy that it keeps of the file.
  virtual void forget(const std::string& /*file*/) {}
  /// The file's path or URL.
  [[nodiscard]] virtual std::string locate(const std::string& file) const = 0;
};

/// A file in a source.
struct Location {
  std::shared_ptr<Source> source;
  std::string file;

  [[nodiscard]] std::string name() const { return source->locate(file); }
};

/// Fetches a root now. The location's next fetch of it gets those bytes, and asks no server.
Bytes peek(Location& location);

/// A folder stands for the scene root in it. The source gives no other file that is a link out of
/// its folder, a device or a pipe.
Location local_location(const fs::path& path);

}  // namespace ptm
