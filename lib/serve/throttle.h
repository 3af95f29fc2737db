#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>

namespace ptm {

/// A slow link that all connections share. Its calls sleep.
class Throttle {
 public:
  Throttle(std::optional<double> bytes_per_second, double latency)
      : rate_(bytes_per_second), latency_(latency) {}

  [[nodiscard]] bool limits_rate() const { return rate_.has_value(); }
  [[nodiscard]] bool sleeps() const { return rate_ || latency_ > 0; }

  void delay_response() {
    if (latency_ == 0) return;
    std::unique_lock lock(mutex_);
    sleep_until(lock, Clock::now() + duration(latency_));
  }

  /// Waits for the link's turn, and returns how many of `wanted` bytes may go.
  size_t take(size_t wanted) {
    constexpr double kTurnSeconds = 0.02;
    if (!rate_) return wanted;
    const size_t count = std::min(wanted, static_cast<size_t>(*rate_ * kTurnSeconds) + 1);
    std::unique_lock lock(mutex_);
    free_at_ = std::max(free_at_, Clock::now()) + duration(static_cast<double>(count) / *rate_);
    sleep_until(lock, free_at_);
    return count;
  }

  /// Wakes all sleepers, for good.
  void lift() {
    const std::scoped_lock lock(mutex_);
    lifted_ = true;
    wake_.notify_all();
  }

 private:
  using Clock = std::chrono::steady_clock;

  static Clock::duration duration(double seconds) {
    return std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(seconds));
  }
  void sleep_until(std::unique_lock<std::mutex>& lock, Clock::time_point time) {
    wake_.wait_until(lock, time, [&] { return lifted_; });
  }

  std::optional<double> rate_;
  double latency_;
  std::mutex mutex_;
  std::condition_variable wake_;
  Clock::time_point free_at_;
  bool lifted_ = false;
};

}  // namespace ptm
