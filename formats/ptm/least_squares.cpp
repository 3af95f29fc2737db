#include "formats/ptm/least_squares.h"

#include <cmath>

namespace ptm::lossless {
namespace {

/// Keeps weights small where samples are few, or taps say the same.
constexpr double kRidge = 12 * Moments::kUnit * Moments::kUnit;
constexpr double kMaxStepBits = 7;

/// Four running sums, which the compiler can keep in vectors without reordering anything.
double dot(const double* a, const double* b, size_t count) {
  std::array<double, 4> sums{};
  size_t i = 0;
  for (; i + sums.size() <= count; i += sums.size()) {
#pragma GCC unroll 4
    for (size_t k = 0; k < sums.size(); ++k) sums[k] += a[i + k] * b[i + k];
  }
  for (; i < count; ++i) sums[0] += a[i] * b[i];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/// Cholesky: replaces the lower triangle with L, where L Lᵀ is the matrix plus the ridge. Row n is
/// then the right-hand side for predicting variable n from those before it.
void factorise(Moments& m) {
  for (size_t row = 0; row < m.size(); ++row) {
    for (size_t column = 0; column <= row; ++column) {
      const double rest = m(row, column) - dot(&m(row, 0), &m(column, 0), column);
      m(row, column) =
          column < row ? rest / m(column, column) : std::sqrt(std::max(rest, 0.0) + kRidge);
    }
  }
}

/// The step at which rounding a weight costs as many bits as halving the step would.
uint8_t step_bits_for(const Moments& factors, size_t taps, size_t blocks) {
  double spread = 0;
  for (size_t i = 0; i < taps; ++i) spread += factors(i, i) * factors(i, i);
  const double error = factors(taps, taps) * factors(taps, taps);
  const double step_squared =
      12 * error * static_cast<double>(taps) / (spread * static_cast<double>(blocks));
  return static_cast<uint8_t>(
      std::clamp(std::round(std::log2(step_squared) / 2) + kWeightBits, 0.0, kMaxStepBits));
}

/// Rounds each weight as it is found, so that the later ones make up for it.
std::vector<int16_t> rounded_weights(const Moments& factors, size_t taps, int step_bits,
                                     Sign sign) {
  const double limit = kMaxWeight >> step_bits;
  const double step = std::ldexp(1, step_bits - kWeightBits);
  std::vector<double> rest(taps);
  for (size_t i = 0; i < taps; ++i) rest[i] = factors(taps, i);
  std::vector<int16_t> weights(taps);
  for (size_t i = taps; i-- > 0;) {
    const double steps = std::clamp(std::round(rest[i] / (factors(i, i) * step)),
                                    sign == Sign::any ? -limit : 0, limit);
    weights[i] = static_cast<int16_t>(static_cast<int>(steps) << step_bits);
    for (size_t k = 0; k < i; ++k) rest[k] -= factors(i, k) * (steps * step);
  }
  return weights;
}

}  // namespace

PlaneFilters solve_filters(Moments moments, const TapList& taps, size_t blocks, Sign sign) {
  moments.finish();
  factorise(moments);
  PlaneFilters filters;
  for (size_t plane = 0; plane < kPlanes; ++plane) {
    const uint8_t step_bits = step_bits_for(moments, taps.count(plane), blocks);
    filters[plane] = {step_bits, rounded_weights(moments, taps.count(plane), step_bits, sign)};
  }
  return filters;
}

}  // namespace ptm::lossless
