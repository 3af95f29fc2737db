#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>

namespace ptm {

/// When one download happened, in seconds.
struct Timing {
  double sent = 0;
  double first_byte = 0;
  double done = 0;
  uint64_t bytes = 0;
};

/// Measures bandwidth and latency from recent downloads (section 6.2 of the paper).
class LinkMeter {
 public:
  void add(const Timing& timing);

  /// Seconds; 0 before any download.
  [[nodiscard]] double latency() const { return latency_; }
  [[nodiscard]] double seconds_per_byte() const { return seconds_per_byte_; }
  /// The longest download that takes no more than that.
  [[nodiscard]] double bytes_within(double seconds) const {
    constexpr double kQuickest = 1e-15;
    return (seconds - latency_) / std::max(seconds_per_byte_, kQuickest);
  }
  /// What the link carries in the time of one round trip.
  [[nodiscard]] double bytes_in_flight() const { return bytes_within(2 * latency_); }

 private:
  std::deque<Timing> recent_;
  double latency_ = 0;
  double seconds_per_byte_ = 0;
};

}  // namespace ptm
