#include "lib/transport/model_stream.h"

#include "lib/base/parallel.h"

namespace ptm {

Refinement ModelStream::poll() {
  loader_.step(loader_.clock(), [&] { client_.step(); });
  Refinement refinement;
  if (decoding_.valid()) {
    if (decoding_.wait_for(Clock::duration::zero()) != std::future_status::ready) return {};
    refinement = decoding_.get();
  }
  if (ModelClient::Job job = client_.take_job())
    decoding_ = std::async(std::launch::async, std::move(job), parallel_for);
  return refinement;
}

Refinement ModelStream::run_until(double time) {
  loader_.step_through(now_, time, [&](double now) {
    now_ = now;
    client_.step();
  });
  const ModelClient::Job job = client_.take_job();
  return job ? job(parallel_for) : Refinement();
}

Refinement ModelStream::wait(double seconds) {
  const double until = now_ + seconds;
  Refinement refinement = run_until(until);
  now_ = until;
  return refinement;
}

Refinement ModelStream::finish() { return run_until(INFINITY); }

}  // namespace ptm
