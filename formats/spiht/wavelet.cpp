#include "formats/spiht/wavelet.h"

namespace ptm::spiht {
namespace {

/// They change the odd samples, the even, the odd and the even.
constexpr std::array<int32_t, 4> kLifts = {-25987, -868, 14466, 7266};
/// By how many sides were split: the low band's gain, and what undoes it.
constexpr std::array<int32_t, 3> kGain = {16384, 20155, 24794};
constexpr std::array<int32_t, 3> kInverseGain = {16384, 13318, 10826};

enum class Direction : uint8_t { forward, inverse };

size_t lift_at(size_t turn, Direction direction) {
  return direction == Direction::forward ? turn : kLifts.size() - 1 - turn;
}

size_t sides_split(Size size) { return (size.width > 1 ? 1U : 0U) + (size.height > 1 ? 1U : 0U); }

/// The even and odd samples of one row.
class Halves {
 public:
  explicit Halves(size_t width)
      : low_count(divide_up<size_t>(width, 2)),
        high_count(width / 2),
        lanes_(2 * (low_count + (2 * kVectorLanes))) {}

  int32_t* low() { return lanes_.data(); }
  int32_t* high() { return &lanes_[low_count + (2 * kVectorLanes)]; }

  /// The row is mirrored about its first and last samples.
  void lift(Direction direction) {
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

  const size_t low_count;
  const size_t high_count;

 private:
  std::vector<int32_t> lanes_;
};

/// Does the lifting down the columns that has become possible with row `ready`. Each step trails
/// the one before by a row, so that the plane passes through the cache once.
void lift_columns(Plane& plane, size_t ready, Direction direction) {
  const auto [width, height] = plane.size();
  for (size_t turn = 0; turn < kLifts.size() && turn < ready && height > 1; ++turn) {
    const size_t i = lift_at(turn, direction);
    const size_t y = ready - 1 - turn;
    if (y >= height || y % 2 == i % 2) continue;
    kernels().lift(plane.row(y == 0 ? 1 : y - 1), plane.row(y + 1 == height ? y - 1 : y + 1),
                   kLifts[i], direction == Direction::inverse, width, plane.row(y));
  }
}

}  // namespace

Plane analyse(Plane& plane) {
  const auto [width, height] = plane.size();
  for (size_t ready = 0; ready <= height + kLifts.size(); ++ready)
    lift_columns(plane, ready, Direction::forward);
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

void synthesise(const Plane& low, Plane& plane) {
  const auto [width, height] = plane.size();
  Halves halves(width);
  for (size_t y = 0; y <= height + kLifts.size(); ++y) {
    if (y < height) {
      if (y % 2 == 0) {
        kernels().scale(low.row(y / 2), kGain[sides_split(plane.size())], halves.low_count,
                        halves.low());
      } else {
        std::copy_n(plane.row(y), halves.low_count, halves.low());
      }
      std::copy_n(plane.row(y) + halves.low_count, halves.high_count, halves.high());
      halves.lift(Direction::inverse);
      kernels().interleave(halves.low(), halves.high(), halves.low_count, plane.row(y));
    }
    lift_columns(plane, y, Direction::inverse);
  }
}

}  // namespace ptm::spiht
