#include "lib/stream/loader.h"

namespace ptm {
namespace {

constexpr double kBurstSeconds = 0.1;

}  // namespace

Loader::Loader(std::shared_ptr<Source> source, SimulatedLink link, Pace pace)
    : source_(std::move(source)), link_(link), pace_(pace) {}

Loader::~Loader() { stop_.request_stop(); }

double Loader::seconds_at(Clock::time_point time) const {
  return std::chrono::duration<double>(time - start_).count();
}

double Loader::clock() const { return seconds_at(Clock::now()); }

bool Loader::has_spare_time() const {
  double queued = 0;
  for (const Download& download : in_flight_)
    queued += static_cast<double>(download.size) * meter_.seconds_per_byte();
  return in_flight_.size() + 1 < kMaxInFlight && queued < meter_.latency() + kBurstSeconds;
}

uint64_t Loader::burst_size() const {
  constexpr double kLeast = 1024;
  constexpr double kMost = 4 << 20;
  const double seconds = kBurstSeconds + (meter_.latency() / 4);
  return static_cast<uint64_t>(
      std::max(kLeast, seconds / std::max(meter_.seconds_per_byte(), seconds / kMost)));
}

uint64_t Loader::request_cost() const {
  constexpr double kMost = 16 << 10;
  return static_cast<uint64_t>(
      std::clamp(meter_.bytes_in_flight() / (kMaxInFlight - 1), double{kHeaderBytes}, kMost));
}

Loader::Outcome Loader::carry_out(const Request& request, const Decode& decode,
                                  const Recovery& recovery) {
  const double sent = clock();
  Outcome outcome{.timing = {sent, sent, sent, 0}};
  bool arrived = false;
  try {
    const bool needs_nothing = request.range && request.range->size() == 0;
    const Reply reply = needs_nothing ? Reply{.first_byte = Clock::now()} : source_->fetch(request);
    arrived = true;
    outcome.timing = {sent, seconds_at(reply.first_byte), clock(),
                      reply.whole_size.value_or(reply.bytes.size())};
    if (reply.whole_size) outcome.whole_file = request.file;
    outcome.delivery = about(source_->locate(request.file), [&] { return decode(reply.bytes); });
  } catch (const FileError& error) {
    if (!recovery || !source_->is_remote()) throw;
    source_->forget(request.file);
    outcome.delivery = [recovery, failure = Failure{error, arrived}] { recovery(failure); };
  }
  return outcome;
}

void Loader::submit(Request request, double now, Decode decode, Recovery recovery) {
  const uint64_t size = request.range ? request.range->size() : 0;
  request.stop = stop_.get_token();
  in_flight_.push_back({now, size,
                        std::async(std::launch::async, &Loader::carry_out, this, std::move(request),
                                   std::move(decode), std::move(recovery))});
}

Timing Loader::timing_of(const Download& download) const {
  Timing timing = download.outcome.get().timing;
  if (whole_files_.contains(download.outcome.get().whole_file)) timing.bytes = 0;
  if (pace_ == Pace::simulated)
    timing = {download.sent, download.sent, download.sent, timing.bytes};
  if (timing.bytes == 0) return timing;
  timing.first_byte = std::max(timing.first_byte, timing.sent + link_.latency);
  if (link_.bandwidth) timing.first_byte = std::max(timing.first_byte, link_free_);
  const double duration =
      link_.bandwidth ? static_cast<double>(timing.bytes) / *link_.bandwidth : 0;
  timing.done = std::max(timing.done, timing.first_byte + duration);
  return timing;
}

std::optional<double> Loader::next_arrival() {
  if (in_flight_.empty()) return std::nullopt;
  return timing_of(in_flight_.front()).done;
}

void Loader::step_through(double now, double end, const std::function<void(double)>& step) {
  for (auto next = next_arrival(); next && *next <= end; next = next_arrival())
    step(now = std::max(now, *next));
}

void Loader::deliver(double now) {
  const bool in_order = pace_ == Pace::simulated || link_.bandwidth;
  for (auto download = in_flight_.begin(); download != in_flight_.end();) {
    const bool ready =
        pace_ == Pace::simulated ||
        download->outcome.wait_for(Clock::duration::zero()) == std::future_status::ready;
    if (!ready || timing_of(*download).done > now) {
      if (in_order) return;
      ++download;
      continue;
    }
    const Timing timing = timing_of(*download);
    if (timing.bytes > 0) {
      link_free_ = timing.done;
      meter_.add(timing);
      bytes_ += timing.bytes;
      ++requests_;
    }
    const Outcome& outcome = download->outcome.get();
    if (!outcome.whole_file.empty()) whole_files_.insert(outcome.whole_file);
    outcome.delivery();
    download = in_flight_.erase(download);
  }
}

}  // namespace ptm
