#include "lib/quality/curve.h"

#include <algorithm>
#include <cmath>

namespace ptm {
namespace {

double gain_per_byte(const ErrorSample& from, const ErrorSample& to) {
  return (from.error - to.error) / static_cast<double>(to.bytes - from.bytes);
}

double error_between(const ErrorSample& from, const ErrorSample& to, uint64_t bytes) {
  const double growth = static_cast<double>(bytes) / static_cast<double>(from.bytes);
  const double whole_growth = static_cast<double>(to.bytes) / static_cast<double>(from.bytes);
  if (from.error > 0 && to.error > 0)
    return from.error * std::pow(to.error / from.error, std::log(growth) / std::log(whole_growth));
  // No power reaches 0, so the last stretch is an inverse that is lowered until it does.
  return to.error + ((from.error - to.error) * ((whole_growth / growth) - 1) / (whole_growth - 1));
}

}  // namespace

ErrorCurve::ErrorCurve(std::span<const ErrorSample> samples) {
  corners_.clear();
  for (ErrorSample sample : samples) {
    sample.error = std::max(sample.error, samples.back().error);
    if (!corners_.empty() && corners_.back().bytes == sample.bytes) corners_.pop_back();
    while (corners_.size() >= 2 && gain_per_byte(corners_.end()[-2], corners_.back()) <=
                                       gain_per_byte(corners_.back(), sample))
      corners_.pop_back();
    corners_.push_back(sample);
  }
}

double ErrorCurve::at(uint64_t bytes) const {
  const auto next = std::ranges::upper_bound(corners_, bytes, {}, &ErrorSample::bytes);
  if (next == corners_.begin()) return next->error;
  if (next == corners_.end()) return corners_.back().error;
  return next->error + (gain_per_byte(next[-1], *next) * static_cast<double>(next->bytes - bytes));
}

std::vector<ErrorSample> filled_in(std::span<const ErrorSample> samples) {
  std::vector<ErrorSample> dense = {samples.front()};
  for (size_t i = 1; i < samples.size(); ++i) {
    for (uint64_t bytes = samples[i - 1].bytes; bytes > 0;) {
      bytes += 1 + (bytes / 8);
      if (bytes >= samples[i].bytes) break;
      dense.push_back({bytes, error_between(samples[i - 1], samples[i], bytes)});
    }
    dense.push_back(samples[i]);
  }
  return dense;
}

MergedStreams::MergedStreams(std::span<const ErrorCurve> curves) {
  struct Stretch {
    Piece piece;
    double gain_per_byte;
  };
  std::vector<Stretch> stretches;
  for (uint32_t stream = 0; stream < curves.size(); ++stream) {
    const std::span corners = curves[stream].corners();
    for (size_t i = 1; i < corners.size(); ++i)
      stretches.push_back({{stream, corners[i].bytes - corners[i - 1].bytes},
                           gain_per_byte(corners[i - 1], corners[i])});
  }
  std::ranges::stable_sort(stretches, std::greater(), &Stretch::gain_per_byte);
  std::vector<ErrorSample> samples = {{0, 0}};
  for (const Stretch& stretch : stretches) {
    pieces.push_back(stretch.piece);
    samples.push_back({samples.back().bytes + stretch.piece.size, 0});
  }
  // From the end, where the errors are too small to survive a subtraction.
  for (size_t i = stretches.size(); i-- > 0;)
    samples[i].error =
        samples[i + 1].error + (stretches[i].gain_per_byte * static_cast<double>(pieces[i].size));
  curve = ErrorCurve(samples);
}

}  // namespace ptm
