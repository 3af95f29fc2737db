#include "formats/spiht/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "formats/spiht/kernels.cpp"
#include <hwy/foreach_target.h>

#include "formats/common/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ptm::HWY_NAMESPACE {
namespace {

using spiht::kFactorBits;
using UnsignedTag = hn::RebindToUnsigned<WideTag>;
constexpr size_t kLanes = hn::MaxLanes(WideTag());

/// In two parts, since the whole product would not fit a lane.
HWY_INLINE Wide times(Wide value, Wide factor) {
  const WideTag d;
  const Wide low = (value & hn::Set(d, (1 << kFactorBits) - 1)) * factor;
  return (hn::ShiftRight<kFactorBits>(value) * factor) +
         hn::ShiftRight<kFactorBits>(low + hn::Set(d, 1 << (kFactorBits - 1)));
}

void lift(const int32_t* a, const int32_t* b, int32_t factor, bool subtract, size_t count,
          int32_t* row) {
  for (size_t x = 0; x < count; x += kLanes) {
    const Wide change = times(load_wide(a + x) + load_wide(b + x), hn::Set(WideTag(), factor));
    store_wide(subtract ? load_wide(row + x) - change : load_wide(row + x) + change, row + x);
  }
}

void scale(const int32_t* from, int32_t factor, size_t count, int32_t* to) {
  for (size_t x = 0; x < count; x += kLanes)
    store_wide(times(load_wide(from + x), hn::Set(WideTag(), factor)), to + x);
}

void interleave(const int32_t* even, const int32_t* odd, size_t pairs, int32_t* row) {
  const UnsignedTag d;
  for (size_t x = 0; x < pairs; x += kLanes) {
    hn::StoreInterleaved2(hn::BitCast(d, load_wide(even + x)), hn::BitCast(d, load_wide(odd + x)),
                          d, reinterpret_cast<uint32_t*>(row + (2 * x)));
  }
}

void deinterleave(const int32_t* row, size_t pairs, int32_t* even, int32_t* odd) {
  for (size_t x = 0; x < pairs; x += kLanes) {
    const Wide left = load_wide(row + (2 * x));
    const Wide right = load_wide(row + (2 * x) + kLanes);
    store_wide(hn::ConcatEven(WideTag(), right, left), even + x);
    store_wide(hn::ConcatOdd(WideTag(), right, left), odd + x);
  }
}

template <class Lane>
void mix(spiht::Mix how, size_t count, Lane* out) {
  const WideTag d;
  for (size_t x = 0; x < count; x += kLanes) {
    Wide sum = hn::Set(d, how.bias);
    HWY_UNROLL(3)
    for (size_t i = 0; i < how.rows.size(); ++i)
      sum += load_wide(how.rows[i] + x) * hn::Set(d, how.weights[i]);
    store_wide(hn::ShiftRightSame(sum, how.shift), out + x);
  }
}

/// Whole numbers go in and out of one square root, which every processor rounds alike.
template <class Lane>
void find_z(const Lane* xs, const Lane* ys, size_t count, Lane* zs) {
  constexpr int32_t kMost = sizeof(Lane) == 2 ? UINT8_MAX : UINT16_MAX;
  const WideTag d;
  const hn::Rebind<float, WideTag> real;
  const Wide most = hn::Set(d, kMost);
  // (1 - x²) / 4, in samples squared.
  const auto rest = [&](const Lane* row) {
    const Wide sample = hn::Min(hn::Max(load_wide(row), hn::Zero(d)), most);
    return sample * (most - sample);
  };
  for (size_t i = 0; i < count; i += kLanes) {
    const Wide square = hn::Max(
        rest(xs + i) - hn::Set(d, kMost / 2 * ((kMost / 2) + 1)) + rest(ys + i), hn::Zero(d));
    store_wide(
        hn::ConvertTo(d, hn::Sqrt(hn::ConvertTo(real, square))) + hn::Set(d, (kMost / 2) + 1),
        zs + i);
  }
}

const spiht::Kernels* wavelet_kernels() {
  static constexpr spiht::Kernels kAll = {
      lift,
      scale,
      interleave,
      deinterleave,
      {{mix<int16_t>, find_z<int16_t>}, {mix<int32_t>, find_z<int32_t>}}};
  return &kAll;
}

}  // namespace
}  // namespace ptm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ptm {

HWY_EXPORT(wavelet_kernels);

const spiht::Kernels& spiht::kernels() { return *HWY_DYNAMIC_DISPATCH(wavelet_kernels)(); }

}  // namespace ptm
#endif
