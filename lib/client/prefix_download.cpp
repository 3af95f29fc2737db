#include "lib/client/prefix_download.h"

namespace ptm {
namespace {

/// The usual size of a model's unit.
constexpr uint64_t kFirstRequest = 8 << 10;

}  // namespace

PrefixDownload::PrefixDownload(std::string file) : file_(std::move(file)) {
  request(kFirstRequest);
}

void PrefixDownload::describe(uint64_t size, uint64_t unit) {
  size_ = size;
  unit_ = unit;
  end_ = std::min(end_, size);
}

void PrefixDownload::request(uint64_t end) {
  const ByteRange range{std::exchange(requested_, end), end};
  requests_.submit({file_, range, true}, [this, range](ByteSpan reply) {
    return [this, range, bytes = to_bytes(reply)]() mutable { accept(range, std::move(bytes)); };
  });
}

void PrefixDownload::accept(ByteRange range, Bytes bytes) {
  if (bytes.size() < range.size()) end_ = std::min(end_, range.begin + bytes.size());
  early_[range.begin] = std::move(bytes);
  for (; !early_.empty() && early_.begin()->first == received_; early_.erase(early_.begin())) {
    const Bytes& next = early_.begin()->second;
    fresh_.insert(fresh_.end(), next.begin(), next.end());
    received_ += next.size();
  }
}

void PrefixDownload::step(uint64_t wanted) {
  if (!is_described()) {
    // The header is longer than what has come.
    if (requests_.idle() && !has_all()) request(2 * requested_);
    return;
  }
  wanted = std::min(wanted, end_);
  while (requested_ < wanted && requests_.has_spare_time()) {
    const uint64_t last =
        std::max((requested_ / unit_) + 1, (requested_ + requests_.burst_size()) / unit_);
    request(std::min(end_, std::min(last, divide_up(wanted, unit_)) * unit_));
  }
}

double PrefixDownload::share() const {
  return size_ > 0 ? std::min(1.0, static_cast<double>(received_) / static_cast<double>(size_)) : 0;
}

}  // namespace ptm
