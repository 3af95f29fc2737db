#include "lib/client/link_meter.h"

#include <algorithm>
#include <vector>

namespace ptm {

void LinkMeter::add(const Timing& timing) {
  constexpr size_t kRemembered = 32;
  // A download that queued behind others waited longer than the latency, so take the least, and
  // let that rise only slowly.
  constexpr double kRise = 1.02;
  const double wait = timing.first_byte - timing.sent;
  latency_ = recent_.empty() ? wait : std::min(wait, latency_ * kRise);
  recent_.push_back(timing);
  if (recent_.size() > kRemembered) recent_.pop_front();

  // Downloads share the link, so time in which several were arriving counts once.
  std::vector<Timing> by_start;
  for (const Timing& download : recent_)
    by_start.insert(
        std::ranges::upper_bound(by_start, download.first_byte, {}, &Timing::first_byte), download);
  double busy = 0;
  double until = 0;
  uint64_t bytes = 0;
  for (const Timing& download : by_start) {
    busy += std::max(0.0, download.done - std::max(until, download.first_byte));
    until = std::max(until, download.done);
    bytes += download.bytes;
  }
  seconds_per_byte_ = busy / static_cast<double>(std::max<uint64_t>(bytes, 1));
}

}  // namespace ptm
