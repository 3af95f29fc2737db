#include "formats/spiht/contexts.h"

namespace ptm::spiht {
namespace {

/// What makes a pattern likelier, in quarters of a bit. These were fitted to textures and
/// photographs.
struct Odds {
  std::array<int, 5> by_class;  ///< For each coefficient that it has.
  int any;
  int pair;  ///< For each two that lie along the edges.
};

/// By case.
constexpr std::array<Odds, 4> kOdds = {{{{-8, -7, -5, -3, -1}, 5, 1},
                                        {{-13, -11, -8, -5, -2}, -1, 4},
                                        {{-11, -8, -6, -4, -2}, 0, 1},
                                        {{-8, -7, -6, -4, -2}, 0, 2}}};

/// The digits of `classes` in that base are those of the four coefficients.
uint64_t weight_of(uint32_t pattern, uint32_t classes, uint32_t base, const Odds& odds) {
  constexpr std::array<uint64_t, 4> kQuarters = {256, 304, 362, 431};
  int quarters = 64 + (pattern != 0 ? odds.any : 0) + (pattern % 4 == 3 ? odds.pair : 0) +
                 (pattern / 4 == 3 ? odds.pair : 0);
  for (; pattern != 0; pattern /= 2, classes /= base) {
    if (pattern % 2 == 0) continue;
    if (classes % base == odds.by_class.size()) return 0;
    quarters += odds.by_class[classes % base];
  }
  return kQuarters[static_cast<size_t>(quarters % 4)] << (quarters / 4);
}

}  // namespace

const std::vector<Patterns>& Contexts::first_patterns() {
  static const std::vector<Patterns> all = [] {
    std::vector<Patterns> patterns;
    for (const Case when : {Case::opened, Case::leaf, Case::last_leaf, Case::open}) {
      const uint32_t base = kClasses + (when == Case::open ? 1 : 0);
      for (uint32_t classes = 0; classes < base * base * base * base; ++classes) {
        std::array<uint64_t, Patterns::kCount> weights{};
        for (uint32_t pattern = when == Case::last_leaf ? 1 : 0; pattern < weights.size();
             ++pattern)
          weights[Patterns::symbol_of(pattern)] =
              weight_of(pattern, classes, base, kOdds[static_cast<size_t>(when)]);
        patterns.emplace_back(weights);
      }
    }
    return patterns;
  }();
  return all;
}

}  // namespace ptm::spiht
