#include "formats/ptm/moments.h"

#include "formats/ptm/kernels.h"
#include "formats/ptm/tiles.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "formats/ptm/moments.cpp"
#include <hwy/foreach_target.h>

#include "formats/common/lanes-inl.h"

#ifndef PTM_MOMENTS_SHARED
#define PTM_MOMENTS_SHARED
namespace ptm::lossless {
namespace {

/// A batch of products of samples within the limit fits 32 bits.
constexpr size_t kBatch = 2048;
constexpr int32_t kSampleLimit = 1023;
/// Not a power of two, or all variables would share the same cache sets.
constexpr size_t kBatchStride = kBatch + kVectorLanes;
/// Products are summed for a square of this many variables at a time.
constexpr size_t kSquare = 3;

}  // namespace
}  // namespace ptm::lossless
#endif

HWY_BEFORE_NAMESPACE();
namespace ptm::HWY_NAMESPACE {
namespace {

using lossless::kBatchStride;
using lossless::kSquare;

/// What brings each sample to the unit; 0 past the end of the row.
template <class Lane>
HWY_INLINE auto factors(const Lane* scales, size_t x, size_t count) {
  const WideTag d;
  const hn::RebindToFloat<WideTag> df;
  // Half a sample: below that, errors vanish in the rounding and weigh no more.
  const Wide floor = hn::Set(d, 1 << (lossless::kFractionBits<Lane> - 2));
  const Wide scale = hn::Add(hn::Max(load_wide(scales + x), hn::Zero(d)), floor);
  const auto unit = hn::Set(df, static_cast<float>(lossless::Moments::kUnit / 2));
  const auto in_row = hn::FirstN(df, std::min(count - std::min(x, count), hn::Lanes(d)));
  return hn::IfThenElseZero(in_row, hn::Div(unit, hn::ConvertTo(df, scale)));
}

void normalise_16(std::span<const int16_t* const> rows, const int16_t* scales, size_t count,
                  int16_t* out) {
  const Tag<int16_t> d;
  const size_t end = round_up(count, lossless::kVectorLanes);
  HWY_ALIGN std::array<int16_t, lossless::kMaxTileSide> fixed_point{};
  for (size_t x = 0; x < end; x += hn::Lanes(WideTag())) {
    const auto factor = factors(scales, x, count);
    store_wide(hn::NearestInt(factor * hn::Set(hn::RebindToFloat<WideTag>(), 1 << 15)),
               &fixed_point[x]);
  }
  const auto limit = hn::Set(d, lossless::kSampleLimit);
  for (size_t i = 0; i < rows.size(); ++i) {
    for (size_t x = 0; x < end; x += hn::Lanes(d)) {
      const auto sample =
          hn::MulFixedPoint15(hn::LoadU(d, rows[i] + x), hn::Load(d, &fixed_point[x]));
      hn::Store(hn::Clamp(sample, hn::Neg(limit), limit), d, out + (i * kBatchStride) + x);
    }
  }
}

void normalise_32(std::span<const int32_t* const> rows, const int32_t* scales, size_t count,
                  int16_t* out) {
  const Wide limit = hn::Set(WideTag(), lossless::kSampleLimit);
  for (size_t x = 0; x < round_up(count, lossless::kVectorLanes); x += hn::Lanes(WideTag())) {
    const auto factor = factors(scales, x, count);
    for (size_t i = 0; i < rows.size(); ++i) {
      const auto field = hn::ConvertTo(hn::RebindToFloat<WideTag>(), load_wide(rows[i] + x));
      store_wide(hn::Clamp(hn::NearestInt(field * factor), hn::Neg(limit), limit),
                 out + (i * kBatchStride) + x);
    }
  }
}

void add_square(const int16_t* rows, const int16_t* columns, size_t count, double* sums,
                size_t stride) {
  const WideTag d;
  const Tag<int16_t> narrow;
  Wide totals[kSquare * kSquare];
  HWY_UNROLL(9)
  for (Wide& total : totals) total = hn::Zero(d);
  for (size_t x = 0; x < count; x += hn::Lanes(narrow)) {
    HWY_UNROLL(9)
    for (size_t i = 0; i < kSquare * kSquare; ++i) {
      const auto a = hn::Load(narrow, rows + (i / kSquare * kBatchStride) + x);
      const auto b = hn::Load(narrow, columns + (i % kSquare * kBatchStride) + x);
      Wide other_half = hn::Zero(d);
      totals[i] = hn::ReorderWidenMulAccumulate(d, a, b, totals[i], other_half);
      totals[i] = hn::Add(totals[i], other_half);
    }
  }
  HWY_UNROLL(9)
  for (size_t i = 0; i < kSquare * kSquare; ++i) {
    sums[(i / kSquare * stride) + (i % kSquare)] += hn::GetLane(hn::SumOfLanes(d, totals[i]));
  }
}

void add_products(const int16_t* batch, size_t count, double* sums, size_t stride) {
  for (size_t row = 0; row < stride; row += kSquare) {
    for (size_t column = 0; column <= row; column += kSquare) {
      add_square(batch + (row * kBatchStride), batch + (column * kBatchStride), count,
                 sums + (row * stride) + column, stride);
    }
  }
}

}  // namespace
}  // namespace ptm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ptm {

HWY_EXPORT(normalise_16);
HWY_EXPORT(normalise_32);
HWY_EXPORT(add_products);

namespace lossless {

Moments::Moments(size_t variables)
    : size_(variables),
      stride_(round_up(variables, kSquare)),
      batch_(stride_ * kBatchStride),
      sums_(stride_ * stride_) {
  std::fill(batch_.data() + (size_ * kBatchStride), batch_.data() + (stride_ * kBatchStride), 0);
}

template <class Lane>
void Moments::add(std::span<const Lane* const> rows, const Lane* scales, size_t count) {
  if (pending_ + count > kBatch) finish();
  if constexpr (sizeof(Lane) == 2) {
    HWY_DYNAMIC_DISPATCH(normalise_16)(rows, scales, count, &batch_[pending_]);
  } else {
    HWY_DYNAMIC_DISPATCH(normalise_32)(rows, scales, count, &batch_[pending_]);
  }
  pending_ += round_up(count, kVectorLanes);
}

template void Moments::add(std::span<const int16_t* const>, const int16_t*, size_t);
template void Moments::add(std::span<const int32_t* const>, const int32_t*, size_t);

void Moments::finish() {
  HWY_DYNAMIC_DISPATCH(add_products)(batch_.data(), pending_, sums_.data(), stride_);
  pending_ = 0;
}

}  // namespace lossless
}  // namespace ptm
#endif
