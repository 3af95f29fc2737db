// What the encoder's and the decoder's vector loops share. Included once for each SIMD target.
#if defined(PTM_ENTROPY_CONTEXT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PTM_ENTROPY_CONTEXT_INL_H
#undef PTM_ENTROPY_CONTEXT_INL_H
#else
#define PTM_ENTROPY_CONTEXT_INL_H
#endif

#include "formats/common/lanes-inl.h"
#include "formats/entropy/tables.h"

HWY_BEFORE_NAMESPACE();
namespace ptm::HWY_NAMESPACE {

using StateTag = hn::RebindToUnsigned<WideTag>;
using States = hn::Vec<StateTag>;

/// Four contexts to an octave of `scale + 8`. A float's exponent and top two mantissa bits are
/// just that, and the conversion is exact below 2^24.
template <class Lane>
HWY_INLINE Wide wide_contexts(const Lane* scales) {
  const WideTag d;
  constexpr int kScaleShift = sizeof(Lane) == 2 ? 0 : 3;
  constexpr int32_t kMaxScale = (1 << 20) - 1;
  constexpr int32_t kContextOfEight = (127 + 3) * 4;
  const Wide scale = hn::Clamp(load_wide(scales), hn::Zero(d), hn::Set(d, kMaxScale));
  const Wide offset = hn::Add(hn::ShiftLeft<kScaleShift>(scale), hn::Set(d, 8));
  const Wide bits = hn::BitCast(d, hn::ConvertTo(hn::RebindToFloat<WideTag>(), offset));
  return hn::Sub(hn::ShiftRight<21>(bits), hn::Set(d, kContextOfEight));
}

/// entropy::plain_bits, for each lane.
HWY_INLINE Wide plain_bits(Wide wide_context) {
  const WideTag d;
  const Wide excess = hn::Sub(wide_context, hn::Set(d, entropy::kContexts - 4));
  return hn::Max(hn::ShiftRight<2>(excess), hn::Zero(d));
}

/// entropy::table_context, for each lane.
HWY_INLINE Wide table_contexts(Wide wide_context) {
  return hn::Sub(wide_context, hn::ShiftLeft<2>(plain_bits(wide_context)));
}

/// Replaces each index by its entry of `table`, for `count` rounded up to whole vectors.
/// Plain loads measure faster than the gather instructions.
HWY_INLINE void look_up(const uint32_t* table, uint32_t* indices, size_t count) {
  constexpr size_t kLanes = hn::MaxLanes(WideTag());
  for (size_t i = 0; i < count; i += kLanes) {
    HWY_UNROLL(16)
    for (size_t lane = 0; lane < kLanes; ++lane) indices[i + lane] = table[indices[i + lane]];
  }
}

}  // namespace ptm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
