#pragma once
// What each of SPIHT's decisions is predicted from.

#include "formats/entropy/estimate.h"
#include "formats/spiht/known.h"
#include "formats/spiht/patterns.h"

namespace ptm::spiht {

/// A block's flags. The first three stand for the paper's lists.
struct Block {
  static constexpr uint8_t kCoefficients = 0x01;  ///< Some of its own are still insignificant.
  static constexpr uint8_t kTree = 0x02;          ///< So are it and all its descendants.
  static constexpr uint8_t kNewTree = 0x40;       ///< The same, until it is first tested.
  static constexpr uint8_t kBranches = 0x04;      ///< So are all its descendants.
  static constexpr uint8_t kFresh = 0x80;         ///< Those have yet to be tested.
  static constexpr uint8_t kOpen = 0x10;          ///< Its tree was significant.
  static constexpr uint8_t kSplit = 0x20;         ///< Its branches were.
  static constexpr uint8_t kOwing = 0x08;         ///< They were, and it is not yet known which.
};

/// How a tree came to be tested. Of those that a set has just given up, one must be significant.
enum class Origin : uint8_t { earlier_plane, after_a_hit, owed, last_owed, count };

/// One row of blocks, and the same row in the bands that foretell it.
struct BlockRow {
  uint32_t* marks;
  uint8_t* flags;
  ptrdiff_t along;  ///< To the next block in the direction of the band's edges.
  ptrdiff_t aside;
  const uint32_t* parent_marks;
  uint8_t* parent_flags;
  std::array<uint32_t, 2> parent_shifts;  ///< To the parent's byte, for even and odd columns.
  const uint32_t* cousin_marks;
  const uint8_t* cousin_flags;
  uint32_t y;
  uint32_t kind;  ///< Of band, for the signs: whether it is diagonal, and whether the finest.
  uint32_t generations;

  [[nodiscard]] uint32_t parent_age(uint32_t x) const {
    return (parent_marks[x / 2] >> parent_shifts[x % 2]) & Mark::kAge;
  }
  [[nodiscard]] Origin origin(uint32_t x) const {
    const uint32_t owed = (parent_flags[x / 2] & Block::kOwing) / Block::kOwing;
    return static_cast<Origin>(1 + owed + (owed & x & y));
  }
  /// How many of the four nearest blocks have it.
  template <uint8_t kFlag>
  [[nodiscard]] uint32_t neighbours_with(uint32_t x) const {
    const uint8_t* own = flags + x;
    return static_cast<uint32_t>((own[-along] & kFlag) + (own[along] & kFlag) +
                                 (own[-aside] & kFlag) + (own[aside] & kFlag)) /
           kFlag;
  }
};

/// A block's marks, and the eight that share a side with it. Each of those is in the byte of the
/// coefficient that lies opposite the one that it touches.
struct Surroundings {
  Surroundings(const BlockRow& row, uint32_t x)
      : own(row.marks[x]),
        along(((row.marks + x)[-row.along] & 0xFF00FF00) |
              ((row.marks + x)[row.along] & 0x00FF00FF)),
        aside(((row.marks + x)[-row.aside] & 0xFFFF0000) |
              ((row.marks + x)[row.aside] & 0x0000FFFF)) {}

  uint32_t own;
  uint32_t along;
  uint32_t aside;
};

inline uint32_t ages_in(uint32_t marks) { return marks & (Mark::kAge * kEachByte); }
inline uint32_t significant_in(uint32_t marks) { return (marks | marks >> 1) & kEachByte; }
inline uint32_t sum_of(uint32_t bytes) { return (bytes * kEachByte) >> 24; }
/// Each byte changes places with the one along, aside or across the corner from it.
inline uint32_t swapped_aside(uint32_t bytes) { return std::rotl(bytes, 16); }
inline uint32_t swapped_across(uint32_t bytes) { return __builtin_bswap32(bytes); }
inline uint32_t swapped_along(uint32_t bytes) { return swapped_across(swapped_aside(bytes)); }

/// For each of a block's coefficients, how the signs of its neighbours lean.
class Leans {
 public:
  explicit Leans(const Surroundings& around) {
    const uint32_t own = signs_in(around.own);
    keys_ = swapped_along(own + signs_in(around.along)) +
            (5 * swapped_aside(own + signs_in(around.aside)));
  }

  [[nodiscard]] uint32_t of(uint32_t i) const { return (keys_ >> (8 * i)) & 0xFF; }
  void add(uint32_t i, bool negative) { keys_ += kChanges[i][negative ? 1 : 0]; }

 private:
  /// 0 for negative, 1 for insignificant and 2 for positive.
  static uint32_t signs_in(uint32_t marks) {
    return kEachByte + significant_in(marks) - ((marks >> 1) & (2 * kEachByte));
  }

  static constexpr auto kChanges = [] {
    std::array<std::array<uint32_t, 2>, 4> changes{};
    for (uint32_t i = 0; i < changes.size(); ++i) {
      const uint32_t change = (1U << (8 * (i ^ 1))) + (5U << (8 * (i ^ 2)));
      changes[i] = {change, 0 - change};
    }
    return changes;
  }();

  uint32_t keys_;
};

/// How many of `steps` a sum has reached, for each sum that there can be.
template <size_t kSums>
constexpr std::array<uint8_t, kSums> classes_by(std::initializer_list<uint32_t> steps) {
  std::array<uint8_t, kSums> classes{};
  for (uint32_t sum = 0; sum < kSums; ++sum) {
    for (const uint32_t step : steps)
      classes[sum] = static_cast<uint8_t>(classes[sum] + (sum >= step ? 1 : 0));
  }
  return classes;
}

class Contexts {
 public:
  /// When a pattern is coded: as a block with branches opens, as the test of one without them, as
  /// the same where that must be significant, or for a block that was open before.
  enum class Case : uint8_t { opened, leaf, last_leaf, open };

  Contexts() : patterns_(first_patterns()) {}

  template <bool kOpen>
  Patterns& for_pattern(const BlockRow& row, uint32_t x, const Surroundings& around, Case when,
                        Origin origin) {
    constexpr std::array<uint32_t, 4> kByOrigin = {1, 0, 2, 1};
    const uint32_t own = kOpen ? ages_in(around.own) : 0;
    uint32_t sums = (3 * swapped_along(own + ages_in(around.along))) +
                    swapped_aside(own + ages_in(around.aside)) + ages_in(row.cousin_marks[x]) +
                    ((row.parent_age(x) + kByOrigin[static_cast<size_t>(origin)]) * kEachByte);
    sums |= significant_in(own) * kSignificant;
    constexpr uint32_t kBase = kClasses + (kOpen ? 1 : 0);
    const auto class_of = [&](uint32_t i) -> uint32_t {
      return kCoefficientClasses[(sums >> (8 * i)) & 0xFF];
    };
    return patterns_[(static_cast<uint32_t>(when) * kPerCase) + class_of(0) +
                     (kBase * class_of(1)) +
                     (kBase * kBase * (class_of(2) + (kBase * class_of(3))))];
  }

  Estimate& for_sign(const BlockRow& row, uint32_t lean) { return signs_(row.kind, lean); }

  Estimate& for_tree(const BlockRow& row, uint32_t x, const Surroundings& around, Origin origin) {
    static constexpr auto kTreeClasses = classes_by<21>({1, 2, 3, 5, 7, 9, 12, 16});
    const uint32_t sum = sum_of(ages_in(around.along)) + row.neighbours_with<Block::kOpen>(x) +
                         row.parent_age(x) + ((row.cousin_flags[x] & Block::kOpen) / Block::kOpen);
    return trees_(origin, row.generations > 1, kTreeClasses[sum]);
  }

  Estimate& for_branches(const BlockRow& row, uint32_t x) {
    static constexpr auto kOwnClasses = classes_by<13>({1, 2, 3, 5, 8});
    return branches_((row.flags[x] & Block::kFresh) != 0, row.generations > 1,
                     row.neighbours_with<Block::kSplit>(x),
                     kOwnClasses[sum_of(ages_in(row.marks[x]))]);
  }

 private:
  /// Of a coefficient that is insignificant. One more stands for one that is not.
  static constexpr uint32_t kClasses = 5;
  static constexpr uint32_t kSignificant = 64;
  static constexpr auto kCoefficientClasses =
      classes_by<2 * kSignificant>({2, 3, 5, 9, kSignificant});
  static constexpr uint32_t kPerCase = kClasses * kClasses * kClasses * kClasses;

  /// There are too many to learn from nothing.
  static const std::vector<Patterns>& first_patterns();

  std::vector<Patterns> patterns_;
  Estimates<4, 25> signs_;
  Estimates<static_cast<size_t>(Origin::count), 2, 9> trees_;
  Estimates<2, 2, 5, 6> branches_;
};

}  // namespace ptm::spiht
