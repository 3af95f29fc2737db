#include "lib/client/request_queue.h"

#include <utility>

namespace ptm {
namespace {

constexpr double kBurstSeconds = 0.1;

/// So that no decoder has to trust a driver.
Decode checking_size(const Request& request, Decode decode) {
  const uint64_t most = request.range ? request.range->size() : request.most_bytes;
  const uint64_t least = request.range && !request.may_end_sooner ? most : 0;
  return [least, most, decode = std::move(decode)](ByteSpan reply) {
    if (reply.size() < least) throw_truncated("the reply is shorter than its range");
    expect(reply.size() <= most, "the reply is longer than it may be");
    return decode(reply);
  };
}

}  // namespace

void RequestQueue::submit(Request request, Decode decode, Recovery recovery) {
  in_flight_[++last_id_] = {request.range ? request.range->size() : 0, std::move(recovery)};
  decode = checking_size(request, std::move(decode));
  untaken_.push_back({last_id_, std::move(request), std::move(decode)});
}

bool RequestQueue::has_spare_time() const {
  double queued = 0;
  for (const auto& [id, request] : in_flight_)
    queued += static_cast<double>(request.size) * meter_.seconds_per_byte();
  return in_flight_.size() + 1 < kMaxInFlight && queued < meter_.latency() + kBurstSeconds;
}

uint64_t RequestQueue::burst_size() const {
  constexpr double kLeast = 1024;
  constexpr double kMost = 4 << 20;
  const double seconds = kBurstSeconds + (meter_.latency() / 4);
  return static_cast<uint64_t>(
      std::max(kLeast, seconds / std::max(meter_.seconds_per_byte(), seconds / kMost)));
}

uint64_t RequestQueue::request_cost() const {
  constexpr double kMost = 16 << 10;
  return static_cast<uint64_t>(
      std::clamp(meter_.bytes_in_flight() / (kMaxInFlight - 1), double{kHeaderBytes}, kMost));
}

std::vector<Fetch> RequestQueue::take() { return std::exchange(untaken_, {}); }

RequestQueue::InFlight RequestQueue::end(uint64_t id, const Timing& timing) {
  InFlight ended = std::move(in_flight_.at(id));
  in_flight_.erase(id);
  if (timing.bytes > 0) {
    meter_.add(timing);
    bytes_ += timing.bytes;
    ++answered_;
  }
  return ended;
}

void RequestQueue::complete(uint64_t id, const Timing& timing, const Delivery& delivery) {
  end(id, timing);
  delivery();
}

bool RequestQueue::fail(uint64_t id, const Timing& timing, const Failure& failure, double now) {
  const Recovery recovery = end(id, timing).recovery;
  return recovery && recovery(failure, now);
}

}  // namespace ptm
