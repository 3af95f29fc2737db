#pragma once
// The steps that a block of coefficients takes, for both directions.

#include "formats/spiht/contexts.h"

namespace ptm::spiht {

/// A decoder's side of the coding, which knows no answers. Coefficients is an encoder's.
struct Unknown {
  static uint32_t pattern(const Band& /*band*/, uint32_t /*x*/, uint32_t /*y*/, int /*plane*/) {
    return 0;
  }
  static uint8_t cell_lead(size_t /*cell*/) { return 0; }
  static int tree_planes(const Band& /*band*/, uint32_t /*x*/, uint32_t /*y*/) { return 0; }
  static int branch_planes(const Band& /*band*/, uint32_t /*x*/, uint32_t /*y*/) { return 0; }
  static bool found(const Band& /*band*/, uint32_t /*x*/, uint32_t /*y*/, uint32_t /*i*/,
                    uint32_t /*plane*/) {
    return false;
  }
  static void begin_refinement(const Known& /*known*/, size_t /*band*/, int /*plane*/) {}
  static uint32_t refine(size_t /*word*/) { return 0; }
};

/// By the lead of their cell.
using CountsByLead = std::array<size_t, Leads::kMost + 1>;

/// For one band in one plane. It has its own copy of all that a step needs, since any store of a
/// byte would make the compiler load again what is behind a pointer.
template <class Coder, class Truth>
class BlockCoder {
 public:
  BlockCoder(const Coder& from, Truth& truth, Contexts& contexts, Known& known, size_t band,
             int plane, CountsByLead& found)
      : coder(from),
        truth_(truth),
        contexts_(contexts),
        known_(known),
        band_(known.bands.all[band]),
        found_(found),
        plane_(plane),
        lead_(known.coding.leads.of(band_)),
        cell_shift_(known.coding.leads.depths_in_cells - 1 - band_.depth) {}

  void begin_row(const BlockRow& row) {
    row_ = row;
    if (cell_shift_ >= 0) cells_ = &known_.cells[known_.cell_of(band_, 0, row.y)];
  }

  [[nodiscard]] int cell_lead(uint32_t x) const {
    return cells_ != nullptr ? cells_[x >> cell_shift_] & Leads::kMost : 0;
  }

  void test_coefficients(uint32_t x) {
    const Surroundings around(row_, x);
    // Only a damaged stream could name one that is significant already.
    const uint32_t left = ((significant_in(around.own) ^ kEachByte) * 0x01020408) >> 24;
    const uint32_t pattern = code_pattern<true>(x, around, Contexts::Case::open) & left;
    if (pattern != 0)
      row_.flags[x] ^= static_cast<uint8_t>(Block::kCoefficients ^ code_signs(x, around, pattern));
  }

  /// A leaf is a tree without branches, of which the pattern says all.
  template <bool kLeaf>
  void test_tree(uint32_t x, Origin origin) {
    const Surroundings around(row_, x);
    uint32_t pattern = 0;
    bool opens = false;
    if constexpr (kLeaf) {
      pattern = code_pattern<false>(
          x, around, origin == Origin::last_owed ? Contexts::Case::last_leaf : Contexts::Case::leaf,
          origin);
      opens = pattern != 0;
    } else {
      opens = decide(truth_.tree_planes(band_, x, row_.y) > plane_,
                     [&]() -> Estimate& { return contexts_.for_tree(row_, x, around, origin); });
    }
    if (!opens) {
      row_.flags[x] = Block::kTree;
      return;
    }
    if (origin != Origin::earlier_plane)
      row_.parent_flags[x / 2] &= static_cast<uint8_t>(~Block::kOwing);
    if (cells_ != nullptr && cells_[x >> cell_shift_] == Known::kUnknownLead)
      cells_[x >> cell_shift_] = static_cast<uint8_t>(
          coder.plain(Leads::kBits, truth_.cell_lead(known_.cell_of(band_, x, row_.y))));
    if constexpr (!kLeaf) pattern = code_pattern<false>(x, around, Contexts::Case::opened);
    row_.flags[x] = Block::kOpen |
                    (kLeaf || row_.generations == 0 ? 0 : Block::kBranches | Block::kFresh) |
                    (pattern != 0 ? code_signs(x, around, pattern) : Block::kCoefficients);
  }

  /// Whether it splits.
  bool test_branches(uint32_t x) {
    const bool splits = decide(truth_.branch_planes(band_, x, row_.y) > plane_,
                               [&]() -> Estimate& { return contexts_.for_branches(row_, x); });
    row_.flags[x] &= static_cast<uint8_t>(~Block::kFresh);
    if (splits) row_.flags[x] ^= Block::kBranches | Block::kSplit | Block::kOwing;
    return splits;
  }

  Coder coder;

 private:
  template <class Choose>
  bool decide(bool answer, const Choose& context) {
    if constexpr (Coder::kModelled) {
      return coder.decide(context(), answer);
    } else {
      return coder.plain(1, answer ? 1 : 0) != 0;
    }
  }

  /// Which of the block's coefficients become significant, as a bit for each.
  template <bool kOpen>
  uint32_t code_pattern(uint32_t x, const Surroundings& around, Contexts::Case when,
                        Origin origin = Origin::after_a_hit) {
    const uint32_t answer = truth_.pattern(band_, x, row_.y, plane_);
    if constexpr (Coder::kModelled) {
      Patterns& patterns = contexts_.for_pattern<kOpen>(row_, x, around, when, origin);
      return Patterns::symbol_of(coder.choose(patterns, Patterns::symbol_of(answer)));
    } else {
      uint32_t pattern = 0;
      for (uint32_t i = 0; i < 4; ++i) {
        if ((around.own >> (8 * i) & Mark::kAge) == 0)
          pattern |= coder.plain(1, answer >> i & 1) << i;
      }
      return pattern;
    }
  }

  /// Marks those of the pattern, and returns Block::kCoefficients if any are left.
  uint8_t code_signs(uint32_t x, const Surroundings& around, uint32_t pattern) {
    const int own_lead = cell_lead(x);
    // It is out of range only in a damaged stream.
    const auto plane =
        static_cast<uint32_t>(std::clamp(plane_ - lead_ - own_lead, 0, Coding::kMaxPlanes));
    const uint32_t mark = 1 | plane << Mark::kPlaneShift;
    uint32_t marks = around.own;
    Leans leans(around);
    size_t count = 0;
    for (; pattern != 0; pattern &= pattern - 1, ++count) {
      const auto i = static_cast<uint32_t>(std::countr_zero(pattern));
      const bool negative = decide(truth_.found(band_, x, row_.y, i, plane), [&]() -> Estimate& {
        return contexts_.for_sign(row_, leans.of(i));
      });
      leans.add(i, negative);
      marks |= (mark + (negative ? Mark::kNegative : 0)) << (8 * i);
    }
    row_.marks[x] = marks;
    found_[static_cast<size_t>(own_lead)] += count;
    return significant_in(marks) == kEachByte ? 0 : Block::kCoefficients;
  }

  Truth& truth_;
  Contexts& contexts_;
  Known& known_;
  const Band& band_;
  CountsByLead& found_;
  int plane_;
  int lead_;        ///< All but the cell's part.
  int cell_shift_;  ///< Negative unless the band lies within cells.
  BlockRow row_{};
  uint8_t* cells_ = nullptr;  ///< The row's.
};

}  // namespace ptm::spiht
