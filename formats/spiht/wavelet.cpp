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

}  // namespace

/// Each step trails the one before by a row.
void Window::lift(size_t ready, Direction direction) {
  const auto [width, height] = size_;
  for (size_t turn = 0; turn < kLifts.size() && turn < ready && height > 1; ++turn) {
    const size_t i = lift_at(turn, direction);
    const size_t y = ready - 1 - turn;
    if (y >= height || y % 2 == i % 2) continue;
    kernels().lift(row(y == 0 ? 1 : y - 1), row(y + 1 == height ? y - 1 : y + 1), kLifts[i],
                   direction == Direction::inverse, width, row(y));
  }
}

int32_t Window::gain(Direction direction) const {
  const size_t sides_split = (size_.width > 1 ? 1U : 0U) + (size_.height > 1 ? 1U : 0U);
  return (direction == Direction::inverse ? kGain : kInverseGain)[sides_split];
}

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

void Synthesis::begin_row(uint32_t y) {
  if (!low_) {
    fill_(Orientation::low, 0, window_.row(0));
    return;
  }
  if (y % 2 == 0) {
    kernels().scale(low_->row(y / 2), window_.gain(Direction::inverse), halves_.low_count,
                    halves_.low());
  } else {
    std::fill_n(halves_.low(), halves_.low_count, 0);
    fill_(Orientation::down, y / 2, halves_.low());
  }
  std::fill_n(halves_.high(), halves_.high_count, 0);
  if (halves_.high_count > 0)
    fill_(y % 2 == 0 ? Orientation::across : Orientation::diagonal, y / 2, halves_.high());
  halves_.lift(Direction::inverse);
  kernels().interleave(halves_.low(), halves_.high(), halves_.low_count, window_.row(y));
}

const int32_t* Synthesis::row(size_t y) {
  for (; begun_ <= y + Window::kDelay; ++begun_) {
    if (begun_ < window_.size().height) begin_row(begun_);
    window_.lift(begun_, Direction::inverse);
  }
  return window_.row(y);
}

}  // namespace ptm::spiht
