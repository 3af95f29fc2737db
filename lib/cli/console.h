#pragma once

#include <chrono>
#include <cstdint>
#include <mutex>
#include <string>

#include "lib/base/log.h"

namespace ptm::cli {

enum class Verbosity : uint8_t { quiet, normal, verbose };

/// Messages on stderr, one line each, under a progress bar if that is a terminal.
class Console : public Log {
 public:
  explicit Console(std::string tool);

  void set_verbosity(Verbosity verbosity) { verbosity_ = verbosity; }
  [[nodiscard]] Verbosity verbosity() const { return verbosity_; }

  void error(std::string_view message);
  void warn(std::string_view message) override;
  /// What was done, unless the user asked for quiet.
  void note(std::string_view message);
  void detail(std::string_view message) override;
  void progress(std::string_view stage, size_t done, size_t total) override;
  /// Takes the bar off the screen.
  void clear();

 private:
  using Clock = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;

  void print(std::string_view prefix, std::string_view message);

  std::string tool_;
  Verbosity verbosity_ = Verbosity::normal;
  bool on_terminal_;
  std::mutex mutex_;
  bool bar_shown_ = false;
  Clock::time_point last_drawn_ = Clock::now();
  Clock::time_point stage_started_ = Clock::now();
};

/// A bar, with the rate and the time left.
std::string progress_line(std::string_view stage, size_t done, size_t total, double seconds);

/// Control characters, as a file name may have, become escapes such as "\x0a".
std::string printable(std::string_view text);

}  // namespace ptm::cli
