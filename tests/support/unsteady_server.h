#pragma once

#include <functional>
#include <thread>

#include "lib/serve/listener.h"
#include "tests/support/files.h"

namespace ptm::test {

enum class Fault : uint8_t {
  none,
  redirect,
  ignore_range,
  drop,
  unavailable,
  short_body,
  long_body_with_odd_status,
  flipped_bit
};

/// Serves a folder on loopback, one request at a time, and gets wrong what it is told to.
class UnsteadyServer {
 public:
  /// Runs on the server's thread. `earlier` is how often the same range has been asked for before.
  using Plan = std::function<Fault(const std::string& file, int earlier)>;

  UnsteadyServer(fs::path folder, Plan plan);
  UnsteadyServer(const UnsteadyServer&) = delete;
  UnsteadyServer& operator=(const UnsteadyServer&) = delete;
  ~UnsteadyServer();

  /// Ends in a slash.
  [[nodiscard]] const std::string& url() const { return listener_.url; }

 private:
  void serve();
  std::string answer(const std::string& request);

  fs::path folder_;
  Plan plan_;
  std::map<std::string, int> asked_;
  Listener listener_;
  std::jthread thread_;
};

}  // namespace ptm::test
