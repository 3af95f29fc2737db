#include "lib/transport/loader.h"

namespace ptm {

Loader::Loader(RequestQueue& queue, std::shared_ptr<Source> source, SimulatedLink link, Pace pace)
    : queue_(queue), source_(std::move(source)), link_(link), pace_(pace) {
  send(0);
}

Loader::~Loader() { stop_.request_stop(); }

double Loader::seconds_at(Clock::time_point time) const {
  return std::chrono::duration<double>(time - start_).count();
}

double Loader::clock() const { return seconds_at(Clock::now()); }

Loader::Outcome Loader::carry_out(const Fetch& fetch) {
  const Request& request = fetch.request;
  const double sent = clock();
  Outcome outcome{.timing = {sent, sent, sent, 0}};
  try {
    const Reply reply = request.is_empty() ? Reply{.first_byte = Clock::now()}
                                           : source_->fetch(request, stop_.get_token());
    outcome.arrived = true;
    outcome.timing = {sent, seconds_at(reply.first_byte), clock(),
                      reply.whole_size.value_or(reply.bytes.size())};
    if (reply.whole_size) outcome.whole_file = request.file;
    outcome.delivery =
        about(source_->locate(request.file), [&] { return fetch.decode(reply.bytes); });
  } catch (const FileError& error) {
    if (!source_->is_remote()) throw;
    source_->forget(request.file);
    outcome.error = error;
  }
  return outcome;
}

void Loader::send(double now) {
  for (Fetch& fetch : queue_.take()) {
    in_flight_.push_back(
        {fetch.id, now,
         std::async(std::launch::async, &Loader::carry_out, this, std::move(fetch))});
  }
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

void Loader::step(double now, const std::function<void()>& decide) {
  deliver(now);
  decide();
  send(now);
}

void Loader::step_through(double now, double end, const std::function<void(double)>& decide) {
  for (auto next = next_arrival(); next && *next <= end; next = next_arrival()) {
    now = std::max(now, *next);
    step(now, [&] { decide(now); });
  }
}

void Loader::report(const Download& download, double now) {
  const Timing timing = timing_of(download);
  if (timing.bytes > 0) link_free_ = timing.done;
  const Outcome& outcome = download.outcome.get();
  if (!outcome.whole_file.empty()) whole_files_.insert(outcome.whole_file);
  if (!outcome.error) {
    queue_.complete(download.id, timing, outcome.delivery);
  } else if (!queue_.fail(download.id, timing, {outcome.error->what(), outcome.arrived}, now)) {
    throw FileError(*outcome.error);
  }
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
    report(*download, now);
    send(now);
    download = in_flight_.erase(download);
  }
}

}  // namespace ptm
