#pragma once
// Where a split's child will be, and what its attributes will be, going by its neighbours.

#include "formats/pmesh/star.h"

namespace ptm::pmesh {

/// Slopes and weights are in these units.
inline constexpr int kFractionBits = 12;

/// The child's neighbours as a cloud of points. Its coordinates are coded from the widest axis to
/// the flattest, and each error corrects the later guesses, so the last lies in the cloud's plane.
struct PositionGuess {
  std::array<int, 3> axes;  ///< The rest is in this order.
  std::array<int32_t, 2> along;
  std::array<int32_t, 3> across;  ///< For the third, which follows the parent more closely.
  int32_t second_by_first;
  int32_t third_by_first;
  int32_t third_by_second;
  std::array<int32_t, 3> scales;  ///< The grade of the spread that is left.
};

PositionGuess guess_position(const Surface& surface, const Split& split);

/// A point as a mean of the corners of a blade before the split. It may lie outside.
struct Blend {
  uint32_t corner = kNone;  ///< The blade's.
  int32_t from = 0;
  int32_t to = 0;

  /// How far outside it lies; negative within.
  [[nodiscard]] int32_t overshoot() const {
    return std::max(std::max(-from, -to), from + to - (1 << kFractionBits));
  }
};

Blend blend_in(const Surface& surface, const Blade& blade, const glm::ivec3& centre,
               const glm::ivec3& point);

struct ValueGuess {
  Value value;
  int32_t scale = 0;  ///< Of the differences within the triangle that it comes from.
};

ValueGuess blended(const Blend& blend, std::span<const Value> values, const Value& at_centre);

/// Scales a direction so that its components, without their signs, sum to about `length`.
Value as_normal(const Value& direction, int32_t length);

}  // namespace ptm::pmesh
