// Loads and stores between 16- or 32-bit rows and 32-bit lanes. Highway includes this once for
// each target, hence the toggle in place of an include guard.
#if defined(PTM_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PTM_LANES_INL_H
#undef PTM_LANES_INL_H
#else
#define PTM_LANES_INL_H
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ptm::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Rows are padded for vectors of up to 64 bytes.
template <class T>
using Tag = hn::CappedTag<T, 64 / sizeof(T)>;
using WideTag = Tag<int32_t>;
using Wide = hn::Vec<WideTag>;

HWY_INLINE Wide load_wide(const int32_t* row) { return hn::LoadU(WideTag(), row); }

HWY_INLINE Wide load_wide(const int16_t* row) {
  return hn::PromoteTo(WideTag(), hn::LoadU(hn::Rebind<int16_t, WideTag>(), row));
}

HWY_INLINE void store_wide(Wide lanes, int32_t* row) { hn::StoreU(lanes, WideTag(), row); }

/// Saturates.
HWY_INLINE void store_wide(Wide lanes, int16_t* row) {
  const hn::Rebind<int16_t, WideTag> narrow;
  hn::StoreU(hn::DemoteTo(narrow, lanes), narrow, row);
}

}  // namespace ptm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
