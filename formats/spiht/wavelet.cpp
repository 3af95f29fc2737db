#include "formats/spiht/wavelet.h"

namespace ptm::spiht {
namespace {

/// They change the odd samples, the even, the odd and the even.
constexpr std::array<int32_t, 4> kLifts = {-25987, -868, 14466, 7266};
/// By how many sides were split: the low band's gain, and what undoes it.
constexpr std::array<int32_t, 3> kGain = {16384, 20155, 24794};
constexpr std::array<int32_t, 3> kInverseGain = {16384, 13318, 10826};

size_t lift_at(size_t turn, Direction direction) {
  return direction == Direction::forward ? turn : kLifts.size() - 1 - turn;
}

size_t sides_split(Size size) { return (size.width > 1 ? 1U : 0U) + (size.height > 1 ? 1U : 0U); }

/// Does the lifting down the columns that has become possible with row `ready`. Each step trails
/// the one before by a row, so that the plane passes through the cache once.
template <class RowAt>
void lift_columns(Size size, const RowAt& row_at, size_t ready, Direction direction) {
  const auto [width, height] = size;
  for (size_t turn = 0; turn < kLifts.size() && turn < ready && height > 1; ++turn) {
    const size_t i = lift_at(turn, direction);
    const size_t y = ready - 1 - turn;
    if (y >= height || y % 2 == i % 2) continue;
    kernels().lift(row_at(y == 0 ? 1 : y - 1), row_at(y + 1 == height ? y - 1 : y + 1), kLifts[i],
                   direction == Direction::inverse, width, row_at(y));
  }
}

}  // namespace

void Halves::lift(Direction direction) {
  const Kernels& simd = kernels();
  const bool subtract = direction == Direction::inverse;
  for (size_t turn = 0; turn < kLifts.size() && high_count > 0; ++turn) {
    const size_t i = lift_at(turn, direction);
    if (i % 2 == 0) {
      low()[low_count] = low()[low_count - 1];
      simd.lift(low(), low() + 1, kLifts[i], subtract, high_count, high());
    } else {
      high()[-1] = high()[0];
      high()[high_count] = high()[high_count - 1];
      simd.lift(high() - 1, high(), kLifts[i], subtract, low_count, low());
    }
  }
}

Plane analyse(Plane& plane) {
  const auto [width, height] = plane.size();
  for (size_t ready = 0; ready <= height + kLifts.size(); ++ready)
    lift_columns(plane.size(), [&](size_t y) { return plane.row(y); }, ready, Direction::forward);
  Plane low({(width + 1) / 2, (height + 1) / 2});
  Halves halves(width);
  for (size_t y = 0; y < height; ++y) {
    kernels().deinterleave(plane.row(y), halves.low_count, halves.low(), halves.high());
    halves.lift(Direction::forward);
    std::copy_n(halves.high(), halves.high_count,
                std::copy_n(halves.low(), halves.low_count, plane.row(y)));
    if (y % 2 == 0)
      kernels().scale(halves.low(), kInverseGain[sides_split(plane.size())], halves.low_count,
                      low.row(y / 2));
  }
  return low;
}

Synthesis::Synthesis(Size size, std::unique_ptr<Synthesis> low, Fill fill)
    : size_(size),
      low_(std::move(low)),
      fill_(std::move(fill)),
      ring_({size.width, kRowsKept}),
      halves_(size.width) {}

void Synthesis::begin_row(size_t y) {
  int32_t* row = ring_.row(y % kRowsKept);
  std::fill_n(row, size_.width, 0);
  fill_(y, row);
  if (!low_) return;
  if (y % 2 == 0) {
    kernels().scale(low_->row(y / 2), kGain[sides_split(size_)], halves_.low_count, halves_.low());
  } else {
    std::copy_n(row, halves_.low_count, halves_.low());
  }
  std::copy_n(row + halves_.low_count, halves_.high_count, halves_.high());
  halves_.lift(Direction::inverse);
  kernels().interleave(halves_.low(), halves_.high(), halves_.low_count, row);
}

const int32_t* Synthesis::row(size_t y) {
  const auto row_at = [&](size_t own) { return ring_.row(own % kRowsKept); };
  for (; begun_ <= y + kLifts.size(); ++begun_) {
    if (begun_ < size_.height) begin_row(begun_);
    lift_columns(size_, row_at, begun_, Direction::inverse);
  }
  return row_at(y);
}

}  // namespace ptm::spiht
