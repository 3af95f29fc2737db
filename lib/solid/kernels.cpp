#include "lib/solid/kernels.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lib/solid/kernels.cpp"
#include <hwy/foreach_target.h>

#include "formats/common/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ptm::HWY_NAMESPACE {
namespace {

using solid::Sample;
using Reals = hn::Vec<Tag<float>>;
using Words = hn::Vec<Tag<uint32_t>>;
constexpr size_t kLanes = hn::MaxLanes(Tag<float>());
constexpr int kMantissaBits = 23;
constexpr int kExponentBias = 127;

HWY_INLINE Reals real(float value) { return hn::Set(Tag<float>(), value); }
HWY_INLINE Words word(uint32_t value) { return hn::Set(Tag<uint32_t>(), value); }
HWY_INLINE Wide whole(int32_t value) { return hn::Set(WideTag(), value); }
HWY_INLINE Words as_words(Wide value) { return hn::BitCast(Tag<uint32_t>(), value); }
HWY_INLINE Reals saturated(Reals value) { return hn::Min(hn::Max(value, real(0)), real(1)); }
HWY_INLINE Reals mixed(Reals a, Reals b, Reals share) { return hn::MulAdd(b - a, share, a); }

struct Points {
  HWY_INLINE explicit Points(const Sample* samples) {
    hn::LoadInterleaved4(Tag<float>(), reinterpret_cast<const float*>(samples), x, y, z, width);
    width = hn::And(width, hn::BitCast(Tag<float>(), word(0xFFFF0000)));
  }

  Reals x = real(0);
  Reals y = real(0);
  Reals z = real(0);
  Reals width = real(0);
};

/// One axis of the lattice cube around each point.
struct Span {
  HWY_INLINE Span(Reals place, uint32_t prime)
      : offset(place - hn::Floor(place)),
        weight(offset * offset * hn::NegMulAdd(real(2), offset, real(3))),
        low(as_words(hn::ConvertTo(WideTag(), hn::Floor(place))) * word(prime)),
        high(low + word(prime)) {}

  Reals offset;
  Reals weight;
  Words low;
  Words high;
};

HWY_INLINE Reals corner_value(Words hash, Reals x, Reals y, Reals z) {
  const Wide bits = hn::BitCast(WideTag(), (hash ^ hn::ShiftRight<15>(hash)) * word(0x2C1B3C6D));
  const Tag<float> d;
  return hn::MulAdd(hn::ConvertTo(d, bits), x,
                    hn::MulAdd(hn::ConvertTo(d, hn::ShiftLeft<10>(bits)), y,
                               hn::ConvertTo(d, hn::ShiftLeft<20>(bits)) * z));
}

HWY_INLINE Reals along_x(const Span& x, Words hash, Reals y, Reals z) {
  return mixed(corner_value(hash ^ x.low, x.offset, y, z),
               corner_value(hash ^ x.high, x.offset - real(1), y, z), x.weight);
}

HWY_INLINE Reals along_y(const Span& x, const Span& y, Words hash, Reals z) {
  return mixed(along_x(x, hash ^ y.low, y.offset, z),
               along_x(x, hash ^ y.high, y.offset - real(1), z), y.weight);
}

HWY_INLINE Reals noise(Reals qx, Reals qy, Reals qz, uint32_t salt) {
  const Span x(qx, 0x8DA6B343);
  const Span y(qy, 0xD8163841);
  const Span z(qz, 0xCB1AB31F);
  return real(0x1p-31F) * mixed(along_y(x, y, z.low ^ word(salt), z.offset),
                                along_y(x, y, z.high ^ word(salt), z.offset - real(1)), z.weight);
}

struct Octaves {
  uint32_t count;
  float first;
  float stretch;
  float a_falloff;
  float b_falloff;
};

/// In the order of Pattern.
constexpr std::array<Octaves, 3> kOctaves = {
    {{10, 1, 1, 0.55F, -0.6F}, {9, 1, 0.12F, 0.4F, -0.92F}, {6, 8, 1, 0.75F, -0.5F}}};

/// Two sums of the same octaves.
struct Turbulence {
  HWY_INLINE Turbulence(const Points& p, const Octaves& octaves, uint32_t seed) {
    float frequency = octaves.first;
    float a_weight = 1;
    float b_weight = 1;
    for (uint32_t i = 0; i < octaves.count; ++i) {
      const Reals fade = saturated(hn::NegMulAdd(real(4 * frequency), p.width, real(2)));
      if (hn::AllTrue(Tag<float>(), fade == real(0))) break;
      const Reals shift = real(0.37F * static_cast<float>(i + 1));
      const Reals value =
          fade * noise(hn::MulAdd(p.x, real(frequency), shift),
                       hn::MulAdd(p.y, real(frequency * octaves.stretch), shift),
                       hn::MulAdd(p.z, real(frequency), shift), ((seed * 16) + i) * 0x9E3779B9);
      a = hn::MulAdd(value, real(a_weight), a);
      b = hn::MulAdd(value, real(b_weight), b);
      frequency *= 2;
      a_weight *= octaves.a_falloff;
      b_weight *= octaves.b_falloff;
    }
  }

  Reals a = real(0);
  Reals b = real(0);
};

HWY_INLINE Reals vein(Reals phase, float width, Reals blur) {
  const Reals blurred = real(width) + blur;
  const Reals narrowness = real(1) / hn::Min(blurred, real(1));
  const Reals away = hn::Abs(hn::MulSub(real(2), phase - hn::Floor(phase), real(1)));
  const Reals near = hn::Max(hn::NegMulAdd(away, narrowness, real(1)), real(0));
  return mixed(near * near * narrowness * real(width), real(width / 3),
               saturated(hn::MulSub(real(2), blurred, real(2))));
}

HWY_INLINE Reals dot(const Points& p, float x, float y, float z) {
  return hn::MulAdd(p.x, real(x), hn::MulAdd(p.y, real(y), p.z * real(z)));
}

HWY_INLINE Reals mix_at(const Points& p, const Solid& solid) {
  const auto [a, b] = Turbulence(p, kOctaves[static_cast<size_t>(solid.pattern)], solid.seed);
  if (solid.pattern == Pattern::marble) {
    const Reals thick = vein(dot(p, 0.6F, 0.9F, 0.3F) + (real(1.5F) * a), 0.3F, real(8) * p.width);
    const Reals thin = vein(dot(p, -1.1F, 0.8F, 1.7F) + (real(2) * b), 0.14F, real(12) * p.width);
    return real(0.06F) + (real(0.12F) * b) + (real(0.75F) * thick) + (real(0.3F) * thin);
  }
  if (solid.pattern == Pattern::wood) {
    const Reals radius = hn::Sqrt(hn::MulAdd(p.x, p.x, p.z * p.z));
    const Reals ring = vein((real(5) * radius) + (real(2.5F) * a), 0.7F, real(20) * p.width);
    return real(0.2F) + (real(0.25F) * b) + (real(0.7F) * ring);
  }
  return real(0.42F) + (real(0.7F) * a) + (real(0.2F) * b);
}

HWY_INLINE void store_mixes(const Solid& solid, const Sample* samples, uint8_t* mixes) {
  const hn::Rebind<uint8_t, WideTag> bytes;
  const Reals mix = saturated(mix_at(Points(samples), solid)) * real(solid::kAllGrain);
  hn::StoreU(hn::DemoteTo(bytes, hn::Min(hn::NearestInt(mix), whole(solid::kAllGrain))), bytes,
             mixes);
}

void evaluate(const Solid& solid, const Sample* samples, size_t count, uint8_t* mixes) {
  size_t i = 0;
  for (; i + kLanes <= count; i += kLanes) store_mixes(solid, samples + i, mixes + i);
  if (i == count) return;
  std::array<uint8_t, kLanes> last{};
  store_mixes(solid, samples + i, last.data());
  std::memcpy(mixes + i, last.data(), count - i);
}

HWY_INLINE Reals power_of_two(Wide exponent) {
  return hn::BitCast(Tag<float>(), hn::ShiftLeft<kMantissaBits>(exponent + whole(kExponentBias)));
}

/// The level whose voxels are from half a pixel to a whole one wide. Far from the origin, it is
/// no finer than floats are, which also keeps the global index within its bits.
HWY_INLINE Wide level_of(const Points& p, solid::LevelRange levels) {
  const Reals reach = hn::Max(hn::Abs(p.x), hn::Max(hn::Abs(p.y), hn::Abs(p.z)));
  const Reals width = hn::Max(p.width, reach * real(0x1p-22F));
  const Wide exponent = hn::ShiftRight<kMantissaBits>(hn::BitCast(WideTag(), width));
  const Wide level = whole(solid::kUnitLevel + kExponentBias) - exponent;
  return hn::Min(hn::Max(level, whole(levels.coarsest)), whole(levels.finest));
}

HWY_INLINE Words voxel_of(Reals place, Reals density) {
  return as_words(hn::ConvertTo(WideTag(), hn::Floor(place * density)));
}

void address(const Sample* samples, size_t count, solid::LevelRange levels, solid::Addresses out) {
  constexpr int kLocal = solid::kLocalBits;
  const Words global_mask = word((1U << 21) - 1);
  const Tag<uint32_t> d;
  for (size_t i = 0; i < count; i += kLanes) {
    const Points p(samples + i);
    const Wide level = level_of(p, levels);
    const Reals density = power_of_two(level - whole(solid::kUnitLevel));
    const Words x = voxel_of(p.x, density);
    const Words y = voxel_of(p.y, density);
    const Words z = voxel_of(p.z, density);
    const Words cell_y = hn::ShiftRight<kLocal>(y) & global_mask;
    hn::StoreU((hn::ShiftRight<kLocal>(x) & global_mask) | hn::ShiftLeft<21>(cell_y), d,
               out.global_low + i);
    hn::StoreU(
        hn::ShiftRight<11>(cell_y) | hn::ShiftLeft<10>(hn::ShiftRight<kLocal>(z) & global_mask), d,
        out.global_high + i);
    // Blocks of 4×4×4 voxels each fill a line of the processor's cache.
    const Words local = (x & word(3)) | hn::ShiftLeft<4>(x & word(4)) |
                        hn::ShiftLeft<2>(y & word(3)) | hn::ShiftLeft<5>(y & word(4)) |
                        hn::ShiftLeft<4>(z & word(3)) | hn::ShiftLeft<6>(z & word(4));
    hn::StoreU(hn::ShiftLeft<3 * kLocal>(as_words(level)) | local, d, out.level_and_local + i);
  }
}

void snap(Sample* samples, size_t count, solid::LevelRange levels) {
  constexpr float kUsualPixel = 1.42F;  // In voxels.
  for (size_t i = 0; i < count; i += kLanes) {
    Points p(samples + i);
    const Wide exponent = level_of(p, levels) - whole(solid::kUnitLevel);
    const Reals size = power_of_two(hn::Neg(exponent));
    for (Reals* place : {&p.x, &p.y, &p.z})
      *place = (hn::Floor(*place * power_of_two(exponent)) + real(0.5F)) * size;
    hn::StoreInterleaved4(p.x, p.y, p.z, size * real(kUsualPixel), Tag<float>(),
                          reinterpret_cast<float*>(samples + i));
  }
}

const solid::Kernels* solid_kernels() {
  static constexpr solid::Kernels kAll = {evaluate, address, snap};
  return &kAll;
}

}  // namespace
}  // namespace ptm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ptm {

HWY_EXPORT(solid_kernels);

const solid::Kernels& solid::kernels() { return *HWY_DYNAMIC_DISPATCH(solid_kernels)(); }

}  // namespace ptm
#endif
