#pragma once

#include <atomic>
#include <cstddef>
#include <string_view>

namespace ptm {

/// Where the library says how things are going. Calls may come from any thread. This one is silent.
class Log {
 public:
  Log() = default;
  Log(const Log&) = delete;
  Log& operator=(const Log&) = delete;
  virtual ~Log() = default;

  /// Something was guessed, left out or went wrong, and the work goes on.
  virtual void warn(std::string_view /*message*/) {}
  /// Of interest only to someone who asked for more.
  virtual void detail(std::string_view /*message*/) {}
  virtual void progress(std::string_view /*stage*/, size_t /*done*/, size_t /*total*/) {}
};

/// Counts the steps of one stage, from any thread.
class Progress {
 public:
  Progress(Log& log, std::string_view stage, size_t total)
      : log_(log), stage_(stage), total_(total) {
    log_.progress(stage_, 0, total_);
  }
  void step() { log_.progress(stage_, ++done_, total_); }

 private:
  Log& log_;
  std::string_view stage_;
  size_t total_;
  std::atomic<size_t> done_ = 0;
};

}  // namespace ptm
