#pragma once
// What each of SPIHT's decisions is predicted from.

#include "formats/entropy/estimate.h"
#include "formats/spiht/bands.h"
#include "formats/spiht/v1/marks.h"

namespace ptm::spiht::v1 {

/// How a coefficient or set came to be tested. One of a set that was just found significant is
/// likelier to be so itself, the more of its siblings were not.
enum class Origin : uint8_t { earlier_plane, after_a_hit, first, second, third, last, count };

class Contexts {
 public:
  void begin_plane(int plane) {
    for (size_t mark = 0; mark < sizes_.size(); ++mark) {
      const int age = static_cast<int>(mark & Marks::kLength) - 1 - plane;
      sizes_[mark] = age < 0 ? 0 : kByAge[static_cast<size_t>(std::min(age, 4))];
    }
  }

  Estimate& for_coefficient(const Band& band, const uint8_t* here, Origin origin) {
    const ptrdiff_t row = band.grid.stride;
    // Edges that show in the `across` band run down it, and the other way round.
    const ptrdiff_t along = band.orientation == Orientation::across ? row : 1;
    const ptrdiff_t aside = row + 1 - along;
    const int corners = pair(here, row - 1) + pair(here, row + 1);
    const int others = band.orientation == Orientation::diagonal ? 2 : 1;
    return coefficients_(origin, band.generations > 0, coarse(pair(here, along)),
                         coarse((others * pair(here, aside) + corners) / 2));
  }

  Estimate& for_sign(const Band& band, const uint8_t* here) {
    const ptrdiff_t row = band.grid.stride;
    const auto signs = [&](ptrdiff_t step) {
      return 1 + std::clamp(kSigns[here[-step]] + kSigns[here[step]], -1, 1);
    };
    return signs_(band.orientation, band.depth > 0, signs(1), signs(row),
                  signs(band.orientation == Orientation::across ? 2 : 2 * row));
  }

  /// `flag` is Marks::kDescendants or Marks::kGrandchildren. `child` is the first, in `below`.
  Estimate& for_set(const Band& band, const uint8_t* here, const Band& below, const uint8_t* child,
                    uint8_t flag, Origin origin) {
    const ptrdiff_t row = band.grid.stride;
    const ptrdiff_t down = below.grid.stride;
    const int split =
        ((here[-1] & flag) + (here[1] & flag) + (here[-row] & flag) + (here[row] & flag));
    if (flag == Marks::kGrandchildren) {
      return deep_sets_(
          origin == Origin::earlier_plane, split >> 7,
          coarse(size(child[0]) + size(child[1]) + size(child[down]) + size(child[down + 1])));
    }
    const int border = size(child[-1]) + size(child[down - 1]) + size(child[2]) +
                       size(child[down + 2]) + size(child[-down]) + size(child[1 - down]) +
                       size(child[2 * down]) + size(child[(2 * down) + 1]);
    return sets_(origin, band.generations > 1, std::min(size(*here) / 2, 2),
                 fine(border + (split >> 5)));
  }

  Estimate& for_refinement(uint32_t magnitude) { return refinements_(std::min(magnitude, 4U) - 1); }

 private:
  static constexpr std::array<uint8_t, 5> kByAge = {2, 4, 7, 11, 16};
  /// That of a set: a border of eight, and two for each of four neighbours.
  static constexpr size_t kLargestSum = (8 * kByAge.back()) + (2 * 4);
  static constexpr size_t kKinds = 4;
  static constexpr size_t kCoarse = 5;
  static constexpr size_t kFine = 10;
  static constexpr auto kOrigins = static_cast<size_t>(Origin::count);

  /// How many of `steps` a sum has reached, for each sum that there can be.
  template <size_t kCount>
  static constexpr std::array<uint8_t, kLargestSum + 1> classes(std::array<int, kCount> steps) {
    std::array<uint8_t, kLargestSum + 1> table{};
    for (size_t sum = 0; sum < table.size(); ++sum) {
      for (const int step : steps)
        table[sum] = static_cast<uint8_t>(table[sum] + (static_cast<int>(sum) >= step ? 1 : 0));
    }
    return table;
  }
  static size_t coarse(int sum) {
    static constexpr auto kClasses = classes<kCoarse - 1>({1, 3, 6, 11});
    return kClasses[static_cast<size_t>(sum)];
  }
  static size_t fine(int sum) {
    static constexpr auto kClasses = classes<kFine - 1>({1, 3, 5, 7, 10, 14, 19, 26, 36});
    return kClasses[static_cast<size_t>(sum)];
  }

  static constexpr auto kSigns = [] {
    std::array<int8_t, 256> signs{};
    for (size_t mark = 0; mark < signs.size(); ++mark) {
      if ((mark & Marks::kLength) != 0) signs[mark] = (mark & Marks::kNegative) != 0 ? -1 : 1;
    }
    return signs;
  }();

  /// Roughly the magnitude, in halves of this plane's threshold.
  [[nodiscard]] int size(uint8_t mark) const { return sizes_[mark]; }

  [[nodiscard]] int pair(const uint8_t* here, ptrdiff_t step) const {
    return size(here[-step]) + size(here[step]);
  }

  std::array<uint8_t, 256> sizes_{};
  Estimates<kOrigins, 2, kCoarse, kCoarse> coefficients_;
  Estimates<kKinds, 2, 3, 3, 3> signs_;
  Estimates<kOrigins, 2, 3, kFine> sets_;
  Estimates<2, 5, kCoarse> deep_sets_;
  Estimates<4> refinements_;
};

}  // namespace ptm::spiht::v1
