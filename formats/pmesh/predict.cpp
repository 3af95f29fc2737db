#include "formats/pmesh/predict.h"

#include "formats/pmesh/models.h"

namespace ptm::pmesh {
namespace {

using Wide = glm::i64vec3;

constexpr int32_t kCloudBits = 12;

int64_t wide_dot(const Wide& a, const Wide& b) { return (a.x * b.x) + (a.y * b.y) + (a.z * b.z); }

/// How far to shift numbers down for them to fit `bits`; `sizes` has the bits of all.
int32_t excess_bits(const Wide& sizes, int32_t bits) {
  return std::max(0, bit_length(static_cast<uint64_t>(sizes.x | sizes.y | sizes.z)) - bits);
}

/// Up to 4 either way.
int32_t fraction(int64_t part, int64_t whole) {
  constexpr int64_t kMost = 4 << kFractionBits;
  return whole <= 0
             ? 0
             : static_cast<int32_t>(std::clamp(part * (1 << kFractionBits) / whole, -kMost, kMost));
}

Wide rounded_shift(const Wide& v, int64_t bits) { return (v + (int64_t{1} << bits >> 1)) >> bits; }

/// Twice the mean.
Wide doubled_mean(const Wide& sum, int64_t count) {
  static constexpr auto kInverses = [] {
    std::array<int32_t, (3 * kMaxStar) + 2> inverses{};
    for (size_t n = 1; n < inverses.size(); ++n) inverses[n] = 65536 / static_cast<int32_t>(n);
    return inverses;
  }();
  return (sum * int64_t{kInverses[static_cast<size_t>(count)]}) >> int64_t{15};
}

/// The points that the child will be joined to, relative to the parent, which is one of them.
struct Cloud {
  int64_t shift;  ///< The sums are of points shifted down by this.
  int64_t count = 1;
  Wide sum{0};
  Wide squares{0};
  Wide products{0};  ///< Each of the two other axes.
  // The guesses of PositionGuess, in 1/64.
  Wide along{0};
  Wide across{0};

  void add(const glm::ivec3& offset) {
    const Wide p = Wide(offset) >> shift;
    ++count;
    sum += p;
    squares += p * p;
    products += Wide(p.y * p.z, p.z * p.x, p.x * p.y);
  }
  [[nodiscard]] Wide doubled_centre() const { return doubled_mean(sum << shift, count); }
};

// The weights below were fitted to scans and furniture, on which they came out much alike.

Cloud plain_cloud(const Split& split) {
  const auto offset = [&](uint32_t index) -> const glm::ivec3& {
    return split.blades[split.wrapped(index)].offset;
  };
  Cloud cloud{excess_bits(glm::abs(offset(split.longest)), kCloudBits)};
  const uint32_t first = split.run_start();
  const uint32_t last = first + split.run;
  for (uint32_t i = first; i <= last; ++i) cloud.add(offset(i));
  const uint32_t staying = split.blades.size() - split.run;
  const Wide behind = staying < 2
                          ? glm::ivec3(0)
                          : offset(last + (staying / 2)) + offset(last + ((staying + 1) / 2));
  const Wide centre = cloud.doubled_centre();
  const Wide tips = offset(first) + offset(last);
  cloud.along = (centre * int64_t{30}) - (tips * int64_t{6}) - (behind * int64_t{2});
  cloud.across = (centre * int64_t{23}) - (tips * int64_t{10}) - (behind * int64_t{4});
  return cloud;
}

Cloud any_cloud(const Surface& surface, const Split& split) {
  const auto offset = [&](uint32_t vertex) {
    return surface.positions[vertex] - surface.positions[split.parent];
  };
  glm::ivec3 sizes(0);
  for (const Blade& blade : split.blades)
    sizes |= glm::abs(blade.offset) | glm::abs(offset(blade.to));
  for (const Wing& wing : split.wings) sizes |= glm::abs(offset(wing.tip));
  Cloud cloud{excess_bits(sizes, kCloudBits)};
  const Blade* before = split.blades.end() - 1;
  for (const Blade& blade : split.blades) {
    const bool adjoins = before->to == blade.from;
    if (before->moves && !adjoins) cloud.add(offset(before->to));
    if (blade.moves || (before->moves && adjoins)) cloud.add(blade.offset);
    before = &blade;
  }
  Wide tips(0);
  for (const PlacedWing& wing : split.wings) {
    tips += offset(wing.tip);
    if (!wing.before->moves && !wing.after->moves) cloud.add(offset(wing.tip));
  }
  cloud.along = cloud.across = (cloud.doubled_centre() * int64_t{32}) -
                               (doubled_mean(tips, split.wings.size()) * int64_t{12});
  return cloud;
}

/// Indexing a vector is a branch.
template <class Vector>
auto listed(const Vector& v) {
  return std::array{v.x, v.y, v.z};
}

}  // namespace

[[gnu::flatten]] PositionGuess guess_position(const Surface& surface, const Split& split) {
  const Cloud cloud = split.run > 0 ? plain_cloud(split) : any_cloud(surface, split);
  // Cholesky's factors of the covariance, which is times count^2 here.
  const Wide& sum = cloud.sum;
  const std::array square = listed((cloud.squares * cloud.count) - (sum * sum));
  const std::array product =
      listed((cloud.products * cloud.count) - Wide(sum.y * sum.z, sum.z * sum.x, sum.x * sum.y));
  const auto wider = static_cast<uint32_t>(square[1] > square[0]);
  const uint32_t first = wider + ((2 - wider) * static_cast<uint32_t>(square[2] > square[wider]));
  const std::array others = {next_corner(first), previous_corner(first)};
  std::array<int64_t, 2> slopes{};
  std::array<int64_t, 2> left{};
  for (size_t i = 0; i < 2; ++i) {
    slopes[i] = product[others[1 - i]] * (1 << kFractionBits) / (square[first] + 1);
    left[i] = square[others[i]] - (slopes[i] * product[others[1 - i]] >> kFractionBits);
  }
  const int64_t shared = product[first] - (slopes[0] * product[others[0]] >> kFractionBits);
  const auto second = static_cast<size_t>(left[1] > left[0]);
  const size_t third = 1 - second;
  const int32_t last_slope = fraction(shared, left[second]);

  const int32_t rescale = static_cast<int32_t>(2 * cloud.shift) -
                          bit_length(static_cast<uint64_t>(cloud.count * cloud.count));
  const auto grade = [&](int64_t spread) {
    return std::max(0, bit_length(static_cast<uint64_t>(std::max<int64_t>(spread, 1))) + rescale);
  };
  const glm::ivec3& parent = surface.positions[split.parent];
  const std::array along = listed(parent + glm::ivec3(rounded_shift(cloud.along, 6)));
  const std::array across = listed(parent + glm::ivec3(rounded_shift(cloud.across, 6)));
  return {
      {static_cast<int>(first), static_cast<int>(others[second]), static_cast<int>(others[third])},
      {along[first], along[others[second]]},
      {across[first], across[others[second]], across[others[third]]},
      static_cast<int32_t>(slopes[second]),
      static_cast<int32_t>(slopes[third]),
      last_slope,
      {grade(square[first]), grade(left[second]),
       grade(left[third] - (last_slope * shared >> kFractionBits))}};
}

[[gnu::flatten]] Blend blend_in(const Surface& surface, const Blade& blade,
                                const glm::ivec3& centre, const glm::ivec3& point) {
  Wide a = blade.offset;
  Wide b = surface.positions[blade.to] - centre;
  Wide p = point - centre;
  const int64_t shift = excess_bits(glm::abs(a) | glm::abs(b) | glm::abs(p), 11);
  a >>= shift;
  b >>= shift;
  p >>= shift;
  const int64_t aa = wide_dot(a, a);
  const int64_t ab = wide_dot(a, b);
  const int64_t bb = wide_dot(b, b);
  const int64_t pa = wide_dot(p, a);
  const int64_t pb = wide_dot(p, b);
  const int64_t whole = (aa * bb) - (ab * ab);
  return {blade.corner, fraction((pa * bb) - (pb * ab), whole),
          fraction((pb * aa) - (pa * ab), whole)};
}

[[gnu::flatten]] ValueGuess blended(const Blend& blend, std::span<const Value> values,
                                    const Value& at_centre) {
  const glm::i64vec4 a = values[next_corner(blend.corner)] - at_centre;
  const glm::i64vec4 b = values[previous_corner(blend.corner)] - at_centre;
  const glm::i64vec4 offset =
      ((a * int64_t{blend.from}) + (b * int64_t{blend.to}) + (int64_t{1} << (kFractionBits - 1))) >>
      int64_t{kFractionBits};
  const glm::i64vec4 sizes = glm::abs(a) + glm::abs(b);
  const auto spread = static_cast<uint64_t>(sizes.x + sizes.y + sizes.z + sizes.w) / 4;
  return {
      Value(glm::clamp(glm::i64vec4(at_centre) + offset, -int64_t{kMaxValue}, int64_t{kMaxValue})),
      bit_length(spread * spread)};
}

Value as_normal(const Value& direction, int32_t length) {
  const int64_t sum =
      int64_t{std::abs(direction.x)} + std::abs(direction.y) + std::abs(direction.z);
  const int64_t factor = (int64_t{length} << 24) / std::max<int64_t>(sum, 1);
  return Value(((glm::i64vec4(direction) * factor) + (int64_t{1} << 23)) >> int64_t{24});
}

}  // namespace ptm::pmesh
