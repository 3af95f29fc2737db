#pragma once

#include <functional>
#include <future>
#include <list>
#include <set>

#include "lib/stream/link_meter.h"
#include "lib/stream/source.h"

namespace ptm {

/// About what the headers of a request and its response take.
inline constexpr uint64_t kHeaderBytes = 400;

/// A slower link to pretend.
struct SimulatedLink {
  std::optional<double> bandwidth;  ///< Bytes a second.
  double latency = 0;
};

enum class Pace : uint8_t {
  real,       ///< Times are the clock's, and nothing ever waits.
  simulated,  ///< Only the simulated link takes time, so each run is the same.
};

/// Fetches and decodes on other threads, and hands results over on the caller's. All times are
/// seconds from the loader's start.
class Loader {
 public:
  /// Runs on the caller's thread, to put a decoded result in its place.
  using Delivery = std::function<void()>;
  /// Runs on another thread.
  using Decode = std::function<Delivery(ByteSpan)>;

  struct Failure {
    FileError error;
    bool arrived = false;  ///< But was damaged.
  };
  /// Runs on the caller's thread, in place of the delivery.
  using Recovery = std::function<void(const Failure&)>;

  /// As many as a browser opens connections.
  static constexpr size_t kMaxInFlight = 6;
  /// For what the picture has holes without.
  static constexpr size_t kMaxInAHurry = 32;

  Loader(std::shared_ptr<Source> source, SimulatedLink link, Pace pace);
  Loader(const Loader&) = delete;
  Loader& operator=(const Loader&) = delete;
  ~Loader();

  [[nodiscard]] size_t room_in_a_hurry() const {
    return kMaxInAHurry - std::min(kMaxInAHurry, in_flight_.size());
  }
  /// Whether the link would soon fall idle. What can wait asks only then, and for no more than a
  /// burst, so that what cannot wait never queues for long.
  [[nodiscard]] bool has_spare_time() const;
  [[nodiscard]] uint64_t burst_size() const;
  /// A request for fewer bytes than this is no quicker.
  [[nodiscard]] uint64_t request_cost() const;
  [[nodiscard]] bool idle() const { return in_flight_.empty(); }
  /// An empty range is not fetched, but is decoded like any other.
  /// `recovery` is only for a remote source; a file here will not mend.
  void submit(Request request, double now, Decode decode, Recovery recovery = {});

  /// Delivers what has arrived by `now`, and throws what went wrong and has no recovery.
  void deliver(double now);
  /// For the simulated pace: when the next download will have arrived.
  std::optional<double> next_arrival();
  /// Likewise: calls `step(time)`, which must deliver, for each arrival from `now` until `end`.
  void step_through(double now, double end, const std::function<void(double)>& step);

  [[nodiscard]] double clock() const;
  [[nodiscard]] const LinkMeter& meter() const { return meter_; }
  [[nodiscard]] uint64_t bytes_received() const { return bytes_; }
  [[nodiscard]] uint64_t requests_answered() const { return requests_; }

 private:
  struct Outcome {
    Delivery delivery;
    Timing timing;
    std::string whole_file;  ///< Its name, if the host sent all of it for a range.
  };
  struct Download {
    double sent;
    uint64_t size;  ///< 0 if it is not known.
    std::shared_future<Outcome> outcome;
  };

  Outcome carry_out(const Request& request, const Decode& decode, const Recovery& recovery);
  [[nodiscard]] double seconds_at(Clock::time_point time) const;
  /// Waits for the download. Right only for the one that has the simulated link next.
  [[nodiscard]] Timing timing_of(const Download& download) const;

  std::shared_ptr<Source> source_;
  SimulatedLink link_;
  Pace pace_;
  Clock::time_point start_ = Clock::now();
  double link_free_ = 0;
  LinkMeter meter_;
  uint64_t bytes_ = 0;
  uint64_t requests_ = 0;
  std::set<std::string> whole_files_;  ///< Each counts once.
  std::stop_source stop_;
  std::list<Download> in_flight_;
};

}  // namespace ptm
