#pragma once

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
  [[nodiscard]] double time_for(uint64_t bytes) const {
    return latency_ + (static_cast<double>(bytes) * seconds_per_byte_);
  }

 private:
  std::deque<Timing> recent_;
  double latency_ = 0;
  double seconds_per_byte_ = 0;
};

}  // namespace ptm
