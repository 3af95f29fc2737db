#include "lib/stream/model_download.h"

namespace ptm {

ModelDownload::ModelDownload(const Location& location, SimulatedLink link, Pace pace)
    : file_(location.file), loader_(location.source, link, pace) {
  // The size of a unit is not known yet, but this is the usual one.
  constexpr uint64_t kFirstRequest = 8 << 10;
  request(kFirstRequest);
}

void ModelDownload::request(uint64_t end) {
  const ByteRange range{std::exchange(requested_, end), end};
  loader_.submit({file_, range, true}, now_, [this, range](ByteSpan reply) {
    return [this, range, bytes = to_bytes(reply)]() mutable { accept(range, std::move(bytes)); };
  });
}

void ModelDownload::accept(ByteRange range, Bytes bytes) {
  if (range.begin == 0) {
    header_ = model::read_header(bytes);
    if (!header_) throw_cut_index();
    end_ = header_->units.end;
  }
  if (bytes.size() < range.size()) end_ = std::min(end_, range.begin + bytes.size());
  early_[range.begin] = std::move(bytes);
  for (; !early_.empty() && early_.begin()->first == received_; early_.erase(early_.begin())) {
    const Bytes& next = early_.begin()->second;
    fresh_.insert(fresh_.end(), next.begin(), next.end());
    received_ += next.size();
  }
}

void ModelDownload::step(double now) {
  now_ = now;
  loader_.deliver(now);
  while (header_ && requested_ < end_ && loader_.has_spare_time()) {
    const uint64_t unit = header_->unit_size;
    const uint64_t last =
        std::max(requested_ / unit + 1, (requested_ + loader_.burst_size()) / unit);
    request(std::min(end_, last * unit));
  }
}

void ModelDownload::wait(double seconds) {
  const double until = now_ + seconds;
  loader_.step_through(now_, until, [this](double now) { step(now); });
  now_ = until;
}

void ModelDownload::finish() {
  loader_.step_through(now_, INFINITY, [this](double now) { step(now); });
}

double ModelDownload::share() const {
  return header_ ? std::min(1.0, static_cast<double>(received_) /
                                     static_cast<double>(header_->units.end))
                 : 0;
}

}  // namespace ptm
