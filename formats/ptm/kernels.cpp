#include "formats/ptm/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "formats/ptm/kernels.cpp"
#include <hwy/foreach_target.h>

#include "formats/common/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ptm::HWY_NAMESPACE {
namespace {

using namespace lossless;

template <class Lane>
struct Rows {
  using D = Tag<Lane>;
  using V = hn::Vec<D>;
  using Unsigned = hn::RebindToUnsigned<D>;
  using Sample = std::conditional_t<sizeof(Lane) == 2, uint8_t, uint16_t>;
  using SampleTag = hn::Rebind<Sample, D>;
  using Samples = hn::Vec<SampleTag>;
  static constexpr size_t kLanes = hn::MaxLanes(D());
  static constexpr int kFraction = kFractionBits<Lane>;

  static HWY_INLINE V load(const Lane* row) { return hn::LoadU(D(), row); }
  static HWY_INLINE void store(V lanes, Lane* row) { hn::StoreU(lanes, D(), row); }
  static HWY_INLINE V all(int value) { return hn::Set(D(), static_cast<Lane>(value)); }
  static HWY_INLINE V to_field(V whole) { return hn::ShiftLeft<kFraction>(whole); }
  static HWY_INLINE V from_field(const Lane* row) { return hn::ShiftRight<kFraction>(load(row)); }
  /// Filters read past the end of a row, and must find zeros there.
  static HWY_INLINE void end_row(Lane* row, size_t count) { store(all(0), row + count); }

  template <size_t kChannels>
  static HWY_INLINE void unpack_vector(const Sample* pixels, const ChannelRows<Lane>& rows,
                                       size_t x) {
    const SampleTag d;
    Samples c[kMaxChannels];
    if constexpr (kChannels == 1) c[0] = hn::LoadU(d, pixels);
    if constexpr (kChannels == 2) hn::LoadInterleaved2(d, pixels, c[0], c[1]);
    if constexpr (kChannels == 3) hn::LoadInterleaved3(d, pixels, c[0], c[1], c[2]);
    if constexpr (kChannels == 4) hn::LoadInterleaved4(d, pixels, c[0], c[1], c[2], c[3]);
    for (size_t i = 0; i < kChannels; ++i) store(hn::PromoteTo(D(), c[i]), rows[i] + x);
  }

  template <size_t kChannels>
  static HWY_INLINE void pack_vector(const ChannelRows<Lane>& rows, size_t x, Sample* pixels) {
    const SampleTag d;
    const auto c = [&](size_t i) HWY_ATTR { return hn::DemoteTo(d, load(rows[i] + x)); };
    if constexpr (kChannels == 1) hn::StoreU(c(0), d, pixels);
    if constexpr (kChannels == 2) hn::StoreInterleaved2(c(0), c(1), d, pixels);
    if constexpr (kChannels == 3) hn::StoreInterleaved3(c(0), c(1), c(2), d, pixels);
    if constexpr (kChannels == 4) hn::StoreInterleaved4(c(0), c(1), c(2), c(3), d, pixels);
  }

  template <size_t kChannels>
  static void unpack_row(const uint8_t* bytes, size_t count, ChannelRows<Lane> rows) {
    const auto* pixels = reinterpret_cast<const Sample*>(bytes);
    // The last vector overlaps the one before it, rather than run past the pixels.
    for (size_t next = 0; count >= kLanes && next < count; next += kLanes) {
      const size_t x = std::min(next, count - kLanes);
      unpack_vector<kChannels>(pixels + (x * kChannels), rows, x);
    }
    for (size_t x = 0; count < kLanes && x < count; ++x) {
      for (size_t i = 0; i < kChannels; ++i) rows[i][x] = pixels[(x * kChannels) + i];
    }
  }

  template <size_t kChannels>
  static void pack_row(ChannelRows<Lane> rows, size_t count, uint8_t* bytes) {
    auto* pixels = reinterpret_cast<Sample*>(bytes);
    for (size_t next = 0; count >= kLanes && next < count; next += kLanes) {
      const size_t x = std::min(next, count - kLanes);
      pack_vector<kChannels>(rows, x, pixels + (x * kChannels));
    }
    for (size_t x = 0; count < kLanes && x < count; ++x) {
      for (size_t i = 0; i < kChannels; ++i) {
        pixels[(x * kChannels) + i] =
            static_cast<Sample>(std::clamp<Lane>(rows[i][x], 0, hwy::LimitsMax<Sample>()));
      }
    }
  }

  static void unpack(const uint8_t* pixels, size_t count, size_t channels,
                     const ChannelRows<Lane>& rows) {
    constexpr std::array kByChannels = {unpack_row<1>, unpack_row<2>, unpack_row<3>, unpack_row<4>};
    kByChannels[channels - 1](pixels, count, rows);
  }

  static void pack(const ChannelRows<Lane>& rows, size_t count, size_t channels, uint8_t* pixels) {
    constexpr std::array kByChannels = {pack_row<1>, pack_row<2>, pack_row<3>, pack_row<4>};
    kByChannels[channels - 1](rows, count, pixels);
  }

  /// Top left, top right, bottom left, bottom right.
  struct Blocks {
    V a, b, c, d;
  };

  static HWY_INLINE Blocks load_blocks(const Lane* top, const Lane* bottom, size_t x) {
    const V top_left = load(top + (2 * x));
    const V top_right = load(top + (2 * x) + kLanes);
    const V bottom_left = load(bottom + (2 * x));
    const V bottom_right = load(bottom + (2 * x) + kLanes);
    return {hn::ConcatEven(D(), top_right, top_left), hn::ConcatOdd(D(), top_right, top_left),
            hn::ConcatEven(D(), bottom_right, bottom_left),
            hn::ConcatOdd(D(), bottom_right, bottom_left)};
  }

  static HWY_INLINE void store_pairs(V left, V right, Lane* row) {
    hn::StoreInterleaved2(hn::BitCast(Unsigned(), left), hn::BitCast(Unsigned(), right), Unsigned(),
                          reinterpret_cast<hn::TFromD<Unsigned>*>(row));
  }

  static void means(const Lane* top, const Lane* bottom, size_t count, Lane* out) {
    for (size_t x = 0; x < count; x += kLanes) {
      const auto [a, b, c, d] = load_blocks(top, bottom, x);
      store(hn::ShiftRight<2>(a + b + c + d + all(2)), out + x);
    }
  }

  static void split(const Lane* top, const Lane* bottom, size_t count, PlaneRows<Lane> planes) {
    for (size_t x = 0; x < count; x += kLanes) {
      const auto [a, b, c, d] = load_blocks(top, bottom, x);
      store(to_field(b - a), planes[0] + x);
      store(to_field(c - a), planes[1] + x);
      store(to_field(d - a), planes[2] + x);
    }
    for (Lane* plane : planes) end_row(plane, count);
  }

  static void join(const Lane* block_means, PlaneRows<Lane> planes, size_t count, Lane* top,
                   Lane* bottom) {
    for (size_t x = 0; x < count; x += kLanes) {
      const V d1 = from_field(planes[0] + x);
      const V d2 = from_field(planes[1] + x);
      const V d3 = from_field(planes[2] + x);
      const V a = load(block_means + x) - hn::ShiftRight<2>(d1 + d2 + d3 + all(2));
      store_pairs(a, a + d1, top + (2 * x));
      store_pairs(a + d2, a + d3, bottom + (2 * x));
    }
  }

  static void gradients(const Lane* row, const Lane* above, size_t count, GradientRows<Lane> out) {
    for (size_t x = 0; x < count; x += kLanes) {
      const V across = to_field(load(row + x + 1) - load(row + x));
      const V down = to_field(load(row + x) - load(above + x));
      store(across, out.across + x);
      store(down, out.down + x);
      store(hn::Abs(across), out.across_size + x);
      store(hn::Abs(down), out.down_size + x);
    }
  }

  /// (field * weight + 2^10) >> 11; the 16-bit instruction shifts by four more.
  static HWY_INLINE V weigh(V field, V weight) {
    if constexpr (sizeof(Lane) == 2) {
      return hn::MulFixedPoint15(field, weight);
    } else {
      return hn::ShiftRight<kWeightBits + 1>(hn::Mul(field, weight) + all(1 << kWeightBits));
    }
  }

  static HWY_INLINE V weight_of(const Term& term, size_t plane) {
    return hn::BitCast(D(), hn::Set(hn::Repartition<int32_t, D>(), term.weights[plane]));
  }

  template <size_t kVectors>
  static HWY_INLINE size_t filter_run(const FilterRows<Lane>& rows, std::span<const Term> terms,
                                      size_t x, size_t end, PlaneRows<Lane> sums) {
    for (; x + (kVectors * kLanes) <= end; x += kVectors * kLanes) {
      V sum[kVectors * kPlanes];
      HWY_UNROLL(24)
      for (V& lanes : sum) lanes = all(0);
      for (const Term& term : terms) {
        const Lane* field = rows[term.row] + term.offset + x;
        const V weights[kPlanes] = {weight_of(term, 0), weight_of(term, 1), weight_of(term, 2)};
        HWY_UNROLL(24)
        for (size_t i = 0; i < kVectors * kPlanes; ++i) {
          sum[i] += weigh(load(field + (i / kPlanes * kLanes)), weights[i % kPlanes]);
        }
      }
      HWY_UNROLL(24)
      for (size_t i = 0; i < kVectors * kPlanes; ++i) {
        store(sum[i], sums[i % kPlanes] + x + (i / kPlanes * kLanes));
      }
    }
    return x;
  }

  static void filter(const FilterRows<Lane>& rows, std::span<const Term> terms, size_t count,
                     PlaneRows<Lane> sums) {
    const size_t end = round_up(count, kLanes);
    size_t x = 0;
    // Only the widest target has the registers for twelve sums.
    if constexpr (sizeof(V) == 64) x = filter_run<4>(rows, terms, x, end, sums);
    x = filter_run<2>(rows, terms, x, end, sums);
    filter_run<1>(rows, terms, x, end, sums);
  }

  static void add_terms(const FilterRows<Lane>& rows, std::span<const Term> terms, size_t plane,
                        size_t count, Lane* sums) {
    // Terms come in threes: a block and its neighbours on either side.
    for (size_t i = 0; i < terms.size(); i += 3) {
      const Lane* field = rows[terms[i].row] + terms[i].offset;
      const V centre = weight_of(terms[i], plane);
      const V left = weight_of(terms[i + 1], plane);
      const V right = weight_of(terms[i + 2], plane);
      for (size_t x = 0; x < count; x += kLanes) {
        store(load(sums + x) + weigh(load(field + x), centre) + weigh(load(field + x - 1), left) +
                  weigh(load(field + x + 1), right),
              sums + x);
      }
    }
  }

  struct Prediction {
    V field;
    V whole;
    V negate;  ///< All ones where the exact prediction is above the whole one.
  };

  static HWY_INLINE Prediction load_prediction(const Lane* sums) {
    constexpr int kLimit = int{hwy::LimitsMax<Sample>()} << (kFraction - 1);
    const V field = hn::ShiftLeft<1>(hn::Clamp(load(sums), all(-kLimit), all(kLimit)));
    const V whole = hn::ShiftRight<kFraction>(field + all(1 << (kFraction - 1)));
    return {field, whole, hn::VecFromMask(D(), hn::Gt(field, to_field(whole)))};
  }

  static HWY_INLINE V negate_where(V mask, V value) { return (value ^ mask) - mask; }

  static void fold(const Lane* sums, size_t count, ResidualRows<Lane> rows, Lane* values) {
    for (size_t x = 0; x < count; x += kLanes) {
      const Prediction prediction = load_prediction(sums + x);
      const V difference = load(rows.difference + x);
      const V error =
          negate_where(prediction.negate, hn::ShiftRight<kFraction>(difference) - prediction.whole);
      store(hn::ShiftLeft<1>(error) ^ hn::BroadcastSignBit(error), values + x);
      store(hn::Abs(difference - prediction.field), rows.magnitude + x);
    }
    end_row(rows.magnitude, count);
  }

  static void unfold(const Lane* sums, const Lane* values, size_t count, ResidualRows<Lane> rows) {
    for (size_t x = 0; x < count; x += kLanes) {
      const Prediction prediction = load_prediction(sums + x);
      const V value = load(values + x);
      const V error = hn::ShiftRight<1>(value) ^ hn::Neg(value & all(1));
      const V difference = to_field(prediction.whole + negate_where(prediction.negate, error));
      store(difference, rows.difference + x);
      store(hn::Abs(difference - prediction.field), rows.magnitude + x);
    }
    end_row(rows.difference, count);
    end_row(rows.magnitude, count);
  }

  static void keep_marked(const Lane* mask, int least, size_t count, Lane* row) {
    for (size_t x = 0; x < count; x += kLanes) {
      store(hn::Max(load(row + x), all(least)) & load(mask + x), row + x);
    }
  }

  static constexpr Kernels<Lane> kAll = {unpack, pack,      means, split,  join,       gradients,
                                         filter, add_terms, fold,  unfold, keep_marked};
};

const Kernels<int16_t>* kernels_16() { return &Rows<int16_t>::kAll; }
const Kernels<int32_t>* kernels_32() { return &Rows<int32_t>::kAll; }
decltype(Kernels<int16_t>::pack) pack_16() { return Rows<int16_t>::pack; }
decltype(Kernels<int32_t>::pack) pack_32() { return Rows<int32_t>::pack; }

}  // namespace
}  // namespace ptm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ptm {

HWY_EXPORT(kernels_16);
HWY_EXPORT(kernels_32);
HWY_EXPORT(pack_16);
HWY_EXPORT(pack_32);

template <>
const lossless::Kernels<int16_t>& lossless::kernels() {
  return *HWY_DYNAMIC_DISPATCH(kernels_16)();
}

template <>
const lossless::Kernels<int32_t>& lossless::kernels() {
  return *HWY_DYNAMIC_DISPATCH(kernels_32)();
}

template <>
void lossless::pack(const ChannelRows<int16_t>& rows, size_t count, size_t channels,
                    uint8_t* pixels) {
  HWY_DYNAMIC_DISPATCH(pack_16)()(rows, count, channels, pixels);
}

template <>
void lossless::pack(const ChannelRows<int32_t>& rows, size_t count, size_t channels,
                    uint8_t* pixels) {
  HWY_DYNAMIC_DISPATCH(pack_32)()(rows, count, channels, pixels);
}

}  // namespace ptm
#endif
