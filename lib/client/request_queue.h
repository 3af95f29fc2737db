#pragma once
// Where a client meets whatever does its I/O. The client submits requests. Its driver takes them,
// fetches and decodes them on any threads, and reports back on the client's.

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "formats/common/bytes.h"
#include "lib/client/link_meter.h"

namespace ptm {

/// About what the headers of a request and its response take.
inline constexpr uint64_t kHeaderBytes = 400;

struct Request {
  std::string file;
  std::optional<ByteRange> range;           ///< Or the whole file.
  bool may_end_sooner = false;              ///< Take as much of the range as the file has.
  std::string query;                        ///< For a server: what follows the "?".
  uint64_t most_bytes = uint64_t{1} << 32;  ///< Of a file that comes whole.

  /// Such a request is not fetched, but is decoded like any other.
  [[nodiscard]] bool is_empty() const { return range && range->size() == 0; }
};

/// Runs on the client's thread, to put a decoded result in its place.
using Delivery = std::function<void()>;
/// Runs on any thread, and throws if the reply is damaged.
using Decode = std::function<Delivery(ByteSpan)>;

struct Failure {
  std::string message;   ///< Names the file.
  bool arrived = false;  ///< But was damaged.
};
/// Runs on the client's thread, in place of the delivery. False if the client cannot go on.
using Recovery = std::function<bool(const Failure&, double now)>;

/// A request, as the driver gets it.
struct Fetch {
  uint64_t id = 0;
  Request request;
  Decode decode;
};

class RequestQueue {
 public:
  /// As many as a browser opens connections.
  static constexpr size_t kMaxInFlight = 6;
  /// For what the picture has holes without.
  static constexpr size_t kMaxInAHurry = 32;

  // For the client.

  void submit(Request request, Decode decode, Recovery recovery = {});
  [[nodiscard]] size_t room_in_a_hurry() const {
    return kMaxInAHurry - std::min(kMaxInAHurry, in_flight_.size());
  }
  /// Whether the link would soon fall idle. What can wait asks only then, and for no more than a
  /// burst, so that what cannot wait never queues for long.
  [[nodiscard]] bool has_spare_time() const;
  [[nodiscard]] uint64_t burst_size() const;
  /// A request for fewer bytes than this is no quicker.
  [[nodiscard]] uint64_t request_cost() const;

  // For the driver, which ends each fetch that it takes with complete() or fail().

  /// Those submitted since the last call, the most urgent first.
  std::vector<Fetch> take();
  void complete(uint64_t id, const Timing& timing, const Delivery& delivery);
  /// False if the client cannot go on without it.
  [[nodiscard]] bool fail(uint64_t id, const Timing& timing, const Failure& failure, double now);

  [[nodiscard]] bool idle() const { return in_flight_.empty(); }
  [[nodiscard]] const LinkMeter& meter() const { return meter_; }
  [[nodiscard]] uint64_t bytes_received() const { return bytes_; }
  [[nodiscard]] uint64_t requests_answered() const { return answered_; }

 private:
  struct InFlight {
    uint64_t size = 0;  ///< 0 if it is not known.
    Recovery recovery;
  };

  InFlight end(uint64_t id, const Timing& timing);

  std::vector<Fetch> untaken_;
  std::map<uint64_t, InFlight> in_flight_;
  uint64_t last_id_ = 0;
  LinkMeter meter_;
  uint64_t bytes_ = 0;
  uint64_t answered_ = 0;
};

}  // namespace ptm
