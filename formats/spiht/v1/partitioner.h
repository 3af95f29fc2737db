#pragma once
// Version 1 of the stream, with the three lists of Said and Pearlman (1996), for both directions.

#include "formats/spiht/v1/contexts.h"
#include "formats/spiht/v1/significant.h"
#include "formats/spiht/zeros.h"

namespace ptm::spiht::v1 {

/// A decoder's side of a Partitioner, which knows no answers.
struct Unknown {
  static int32_t coefficient(uint32_t /*index*/) { return 0; }
  static int descendant_planes(uint32_t /*index*/) { return 0; }
  static void learnt(uint32_t /*index*/, uint64_t /*before*/, uint64_t /*after*/) {}
};

/// Runs until its coder has no room for another step, and later goes on from there. A step is one
/// decision, and the sign that may follow it.
template <class Coder, class Truth>
class Partitioner {
 public:
  Partitioner(const Bands& bands, int planes, Truth& truth)
      : bands_(bands), truth_(truth), marks_(bands.map_size), plane_(planes - 1) {
    for (size_t id = 0; id < bands.all.size(); ++id) {
      const Band& band = bands.all[id];
      for (size_t i = 0; band.is_root && i < band.size.area(); ++i) {
        const Place place{static_cast<uint16_t>(i % band.size.width),
                          static_cast<uint16_t>(i / band.size.width), static_cast<uint8_t>(id)};
        insignificant_.push_back(place);
        if (band.generations > 0) sets_.push_back({place, Marks::kDescendants});
      }
    }
    begin_plane();
  }
  Partitioner(const Partitioner&) = delete;
  Partitioner& operator=(const Partitioner&) = delete;

  [[gnu::flatten]] void run() {
    while (!finished() && sort_coefficients() && sort_sets() && refine()) {
      --plane_;
      begin_plane();
    }
  }

  [[nodiscard]] bool finished() const { return plane_ < 0; }
  [[nodiscard]] const BlockList<Significant>& significant() const { return significant_; }
  BlockList<Significant> take_significant() { return std::move(significant_); }

  Coder coder;

 private:
  static constexpr size_t kLookAhead = 12;
  static constexpr size_t kCachedPixels = 1 << 20;

  enum class Pass : uint8_t { coefficients, sets, refinement };

  struct Set {
    Place place;
    uint8_t flag = 0;                       ///< Which set of that coefficient: see Marks.
    Origin origin = Origin::earlier_plane;  ///< Its rank among its siblings, while it is new.
  };

  /// The children of a set that was just split.
  struct Family {
    Place parent;
    Children children;
    uint32_t next = 0;
    bool any_significant = false;
  };

  void begin_plane() {
    contexts_.begin_plane(std::max(plane_, 0));
    to_refine_ = significant_.size();
    begin(Pass::coefficients);
  }

  void begin(Pass pass) {
    pass_ = pass;
    next_ = kept_ = 0;
  }

  template <class Choose>
  bool decide(bool known, const Choose& context) {
    if constexpr (Coder::kModelled) {
      Estimate& estimate = context();
      const bool yes = coder.code(estimate.chance(), known);
      estimate.learn(yes);
      return yes;
    } else {
      return coder.code(known);
    }
  }

  static Origin rank(uint32_t index, uint32_t count) {
    return index + 1 == count
               ? Origin::last
               : static_cast<Origin>(static_cast<uint32_t>(Origin::first) + std::min(index, 2U));
  }

  bool test_coefficient(const Place& place, Origin origin) {
    const Band& band = bands_.all[place.band];
    const uint32_t index = band.grid.at(place.x, place.y);
    uint8_t* mark = marks_.at(index);
    const int32_t value = truth_.coefficient(index);
    if (!decide(std::abs(value) >> plane_ != 0,
                [&]() -> Estimate& { return contexts_.for_coefficient(band, mark, origin); }))
      return false;
    const bool negative =
        decide(value < 0, [&]() -> Estimate& { return contexts_.for_sign(band, mark); });
    *mark |= static_cast<uint8_t>((plane_ + 1) | (negative ? Marks::kNegative : 0));
    const Significant entry{place, negative, static_cast<uint8_t>(plane_), 1};
    significant_.push_back(entry);
    truth_.learnt(index, 0, entry.estimate());
    return true;
  }

  /// The lists hop all over a large picture, so each entry would otherwise wait for memory.
  /// GCC drops calls to functions that only prefetch, unless it has inlined them.
  [[gnu::always_inline]] void prefetch(const Band& band, uint32_t x, uint32_t y, int rows) {
    const uint8_t* mark = marks_.at(band.grid.at(x, y));
    for (int row = -1; row <= rows; ++row)
      __builtin_prefetch(mark + (row * static_cast<ptrdiff_t>(band.grid.stride)));
  }

  [[gnu::always_inline]] void prefetch_coefficient(size_t entry) {
    if (!is_large_ || entry >= insignificant_.size()) return;
    const Place& place = insignificant_[entry];
    prefetch(bands_.all[place.band], place.x, place.y, 1);
  }

  [[gnu::always_inline]] void prefetch_set(size_t entry) {
    if (!is_large_ || entry >= sets_.size()) return;
    const Place& place = sets_[entry].place;
    const Band& band = bands_.all[place.band];
    prefetch(band, place.x, place.y, 1);
    prefetch(bands_.all[band.children], 2U * place.x, 2U * place.y, 2);
  }

  bool sort_coefficients() {
    if (pass_ != Pass::coefficients) return true;
    for (; next_ < insignificant_.size(); ++next_) {
      if (!coder.can_step()) return false;
      prefetch_coefficient(next_ + kLookAhead);
      const Place place = insignificant_[next_];
      if (!test_coefficient(place, Origin::earlier_plane)) insignificant_[kept_++] = place;
    }
    insignificant_.shrink_to(kept_);
    begin(Pass::sets);
    return true;
  }

  [[nodiscard]] int planes_of(const Set& set) const {
    const auto below = [&](const Place& p) {
      return truth_.descendant_planes(bands_.all[p.band].grid.at(p.x, p.y));
    };
    if (set.flag == Marks::kDescendants || std::is_same_v<Truth, Unknown>) return below(set.place);
    const Children children(bands_, set.place);
    int planes = 0;
    for (uint32_t i = 0; i < children.count; ++i) planes = std::max(planes, below(children[i]));
    return planes;
  }

  bool test_set(const Set& set) {
    if (set.origin == Origin::first) sibling_split_ = false;
    const bool has_siblings = set.origin > Origin::first;
    const Origin origin = has_siblings && sibling_split_ ? Origin::after_a_hit : set.origin;
    const Band& band = bands_.all[set.place.band];
    uint8_t* mark = marks_.at(band.grid.at(set.place.x, set.place.y));
    const auto context = [&]() -> Estimate& {
      const Band& below = bands_.all[band.children];
      return contexts_.for_set(band, mark, below,
                               marks_.at(below.grid.at(2U * set.place.x, 2U * set.place.y)),
                               set.flag, origin);
    };
    if (!decide(planes_of(set) > plane_, context)) return false;
    sibling_split_ = true;
    *mark |= set.flag;
    const Children children(bands_, set.place);
    if (set.flag == Marks::kDescendants) {
      family_ = {set.place, children};
    } else {
      for (uint32_t i = 0; i < children.count; ++i) {
        sets_.push_back(
            {children[i], Marks::kDescendants, i == 0 ? Origin::first : rank(i, children.count)});
      }
    }
    return true;
  }

  bool sort_family() {
    Family& family = family_;
    if (family.children.count == 0) return true;
    for (; family.next < family.children.count; ++family.next) {
      if (!coder.can_step()) return false;
      const Place child = family.children[family.next];
      if (test_coefficient(child, family.any_significant
                                      ? Origin::after_a_hit
                                      : rank(family.next, family.children.count))) {
        family.any_significant = true;
      } else {
        insignificant_.push_back(child);
      }
    }
    if (bands_.all[family.parent.band].generations > 1)
      sets_.push_back({family.parent, Marks::kGrandchildren, Origin::first});
    family.children.count = 0;
    return true;
  }

  bool sort_sets() {
    if (pass_ != Pass::sets) return true;
    while (sort_family()) {
      if (next_ == sets_.size()) {
        sets_.shrink_to(kept_);
        begin(Pass::refinement);
        return true;
      }
      if (!coder.can_step()) break;
      prefetch_set(next_ + kLookAhead);
      const Set set = sets_[next_++];
      if (!test_set(set)) sets_[kept_++] = {set.place, set.flag};
    }
    return false;
  }

  bool refine() {
    for (; next_ < to_refine_; ++next_) {
      if (!coder.can_step()) return false;
      Significant& entry = significant_[next_];
      const Band& band = bands_.all[entry.place.band];
      const uint32_t index = band.grid.at(entry.place.x, entry.place.y);
      const uint64_t before = entry.estimate();
      const bool high =
          decide(((std::abs(truth_.coefficient(index)) >> plane_) & 1) != 0,
                 [&]() -> Estimate& { return contexts_.for_refinement(entry.magnitude); });
      entry.magnitude = (2 * entry.magnitude) + (high ? 1 : 0);
      entry.plane = static_cast<uint8_t>(plane_);
      truth_.learnt(index, before, entry.estimate());
    }
    return true;
  }

  const Bands& bands_;
  Truth& truth_;
  Zeros<uint8_t> marks_;
  bool is_large_ = Coder::kModelled && 4 * bands_.all.back().size.area() > kCachedPixels;
  Contexts contexts_;
  BlockList<Place> insignificant_;      ///< The paper's LIP.
  BlockList<Set> sets_;                 ///< LIS.
  BlockList<Significant> significant_;  ///< LSP.

  int plane_;
  Pass pass_ = Pass::coefficients;
  size_t next_ = 0;
  size_t kept_ = 0;  ///< Entries that stay in their list move up to here.
  size_t to_refine_ = 0;
  Family family_;
  bool sibling_split_ = false;
};

}  // namespace ptm::spiht::v1
