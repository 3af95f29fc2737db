#pragma once
// The 9/7 wavelet of Cohen, Daubechies and Feauveau, by lifting, in fixed point.

#include <functional>
#include <memory>

#include "formats/spiht/bands.h"
#include "formats/spiht/kernels.h"

namespace ptm::spiht {

enum class Direction : uint8_t { forward, inverse };

/// The last few rows of one component at one depth, as the lifting moves down its columns.
class Window {
 public:
  explicit Window(Size size)
      : size_(size),
        stride_(round_up<size_t>(size.width, 2 * kVectorLanes)),
        values_(stride_ * kRows) {}

  [[nodiscard]] Size size() const { return size_; }
  int32_t* row(size_t y) { return &values_[(y % kRows) * stride_]; }

  /// Does what has become possible with row `ready`, which may be beyond the last. That finishes
  /// the row that is kDelay above it.
  void lift(size_t ready, Direction direction);
  /// What the low band gains, or what undoes that.
  [[nodiscard]] int32_t gain(Direction direction) const;

  static constexpr size_t kDelay = 4;

 private:
  static constexpr size_t kRows = 8;

  Size size_;
  size_t stride_;
  std::vector<int32_t> values_;
};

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
  void lift(Direction direction);

  const size_t low_count;
  const size_t high_count;

 private:
  std::vector<int32_t> lanes_;
};

/// Makes the samples of one component at one depth from its bands. No plane is ever whole, so all
/// stays in the cache.
class Synthesis {
 public:
  /// Puts a row of one of the bands into zeros.
  using Fill = std::function<void(Orientation, uint32_t y, int32_t* row)>;

  /// The coarsest depth has no `low`, and is its one coefficient.
  Synthesis(Size size, std::unique_ptr<Synthesis> low, Fill fill)
      : low_(std::move(low)), fill_(std::move(fill)), window_(size), halves_(size.width) {}

  /// The samples of a row, from the top down. The last two that were asked for stay valid.
  const int32_t* row(size_t y);

 private:
  void begin_row(uint32_t y);

  std::unique_ptr<Synthesis> low_;
  Fill fill_;
  Window window_;
  Halves halves_;
  uint32_t begun_ = 0;
};

}  // namespace ptm::spiht
