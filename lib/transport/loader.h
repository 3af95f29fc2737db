#pragma once

#include <future>
#include <list>
#include <set>

#include "lib/transport/source.h"

namespace ptm {

/// A slower link to pretend.
struct SimulatedLink {
  std::optional<double> bandwidth;  ///< Bytes a second.
  double latency = 0;
};

enum class Pace : uint8_t {
  real,       ///< Times are the clock's, and nothing ever waits.
  simulated,  ///< Only the simulated link takes time, so each run is the same.
};

/// Drives a client's requests: fetches and decodes each on a thread of its own, and reports on the
/// caller's. All times are seconds from the loader's start.
class Loader {
 public:
  /// Sends what the queue has already. The queue's client must outlive the loader.
  Loader(RequestQueue& queue, std::shared_ptr<Source> source, SimulatedLink link, Pace pace);
  Loader(const Loader&) = delete;
  Loader& operator=(const Loader&) = delete;
  ~Loader();

  /// Delivers what has arrived by `now`, calls `decide`, and sends what has been submitted. Throws
  /// what went wrong, unless the source is remote and the client recovers; a file will not mend.
  void step(double now, const std::function<void()>& decide);
  /// For the simulated pace: when the next download will have arrived.
  std::optional<double> next_arrival();
  /// Likewise: steps at each arrival from `now` until `end`, and tells `decide` the time.
  void step_through(double now, double end, const std::function<void(double)>& decide);

  [[nodiscard]] double clock() const;

 private:
  struct Outcome {
    Delivery delivery;
    std::optional<FileError> error;
    bool arrived = false;
    Timing timing;
    std::string whole_file;  ///< Its name, if the host sent all of it for a range.
  };
  struct Download {
    uint64_t id;
    double sent;
    std::shared_future<Outcome> outcome;
  };

  void send(double now);
  void deliver(double now);
  void report(const Download& download, double now);
  Outcome carry_out(const Fetch& fetch);
  [[nodiscard]] double seconds_at(Clock::time_point time) const;
  /// Waits for the download. Right only for the one that has the simulated link next.
  [[nodiscard]] Timing timing_of(const Download& download) const;

  RequestQueue& queue_;
  std::shared_ptr<Source> source_;
  SimulatedLink link_;
  Pace pace_;
  Clock::time_point start_ = Clock::now();
  double link_free_ = 0;
  std::set<std::string> whole_files_;  ///< Each counts once.
  std::stop_source stop_;
  std::list<Download> in_flight_;
};

}  // namespace ptm
