#pragma once
// The vector loops of the wavelet and colour transforms. All rows need room for a multiple of 16.

#include <array>
#include <cstddef>
#include <cstdint>
#include <tuple>

namespace ptm::spiht {

inline constexpr size_t kVectorLanes = 16;
inline constexpr int kFactorBits = 14;

/// One channel of the picture as a weighted sum of three components.
struct Mix {
  std::array<const int32_t*, 3> rows;
  std::array<int32_t, 3> weights;
  int32_t bias;
  int shift;
};

/// `Lane` has 16 bits for samples of 8, and 32 for those of 16.
template <class Lane>
struct SampleKernels {
  void (*mix)(Mix, size_t count, Lane* out);
  /// Of normals whose X and Y may be beyond the samples' range.
  void (*find_z)(const Lane* x, const Lane* y, size_t count, Lane* z);
};

/// A product is `(value * factor + 2^13) >> 14`.
struct Kernels {
  /// row += (a + b) * factor, or -=.
  void (*lift)(const int32_t* a, const int32_t* b, int32_t factor, bool subtract, size_t count,
               int32_t* row);
  void (*scale)(const int32_t* from, int32_t factor, size_t count, int32_t* to);
  void (*interleave)(const int32_t* even, const int32_t* odd, size_t pairs, int32_t* row);
  void (*deinterleave)(const int32_t* row, size_t pairs, int32_t* even, int32_t* odd);
  std::tuple<SampleKernels<int16_t>, SampleKernels<int32_t>> samples;
};

/// The fastest that this processor runs. All give the same results.
const Kernels& kernels();

template <class Lane>
const SampleKernels<Lane>& kernels_for() {
  return std::get<SampleKernels<Lane>>(kernels().samples);
}

}  // namespace ptm::spiht
