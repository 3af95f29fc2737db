#pragma once
// Codes which of a split's blades move, and what wings it adds.

#include "formats/pmesh/models.h"
#include "formats/pmesh/star.h"

namespace ptm::pmesh {

template <class Coder, class Truth>
class CutCoder {
 public:
  CutCoder(Coder& coder, Truth& truth) : coder_(coder), truth_(truth) {
    for (uint32_t size = 0; size < kSymbols; ++size) {
      Model::Weights weights{};
      std::fill_n(weights.begin(), std::max(size, 1U), 1);
      starts_.emplace_back(weights);
      runs_.insert(runs_.end(), kStarts, Model(weights));
    }
  }

  void code(Split& split) {
    split.wings.clear();
    split.run = 0;
    if (split.closed && split.blades.size() < kSymbols && code_plain(split)) return;
    code_moves(split);
    code_wings(split);
  }

 private:
  static constexpr uint32_t kSymbols = 16;
  static constexpr uint32_t kNotPlain = kSymbols - 1;
  static constexpr uint32_t kStarts = 6;
  using Model = SymbolModel<kSymbols>;

  struct Run {
    uint32_t back = kNotPlain;  ///< From the longest edge to its first blade.
    uint32_t length = 0;
  };

  [[nodiscard]] Run true_run(const Split& split) const {
    const uint32_t count = split.blades.size();
    Run run;
    uint32_t first = 0;
    uint32_t starts = 0;
    for (uint32_t i = 0; i < count; ++i) {
      if (!truth_.moves(split.blades[i].corner)) continue;
      ++run.length;
      if (truth_.moves(split.blades[split.wrapped(i + count - 1)].corner)) continue;
      first = i;
      ++starts;
    }
    if (starts == 1 && truth_.wings_left() == 2 &&
        truth_.has_wing({split.blades[first].from, true}) &&
        truth_.has_wing({split.blades[split.wrapped(first + run.length)].from, false}))
      run.back = split.wrapped(split.longest + count - first);
    return run;
  }

  /// The edges that move have been stretched, so the run mostly holds the longest.
  bool code_plain(Split& split) {
    const uint32_t count = split.blades.size();
    const Run wanted = Truth::kKnown ? true_run(split) : Run();
    const uint32_t back = starts_[count].code(coder_, wanted.back);
    if (back == kNotPlain) return false;
    split.run = runs_[(count * kStarts) + std::min(back, kStarts - 1)].code(coder_, wanted.length);
    expect(back < count && split.run > 0 && split.run < count, "a split does not fit its vertex");
    const uint32_t first = split.wrapped(split.longest + count - back);
    for (uint32_t i = 0; i < split.run; ++i) split.blades[split.wrapped(first + i)].moves = true;
    add_wing(split, in_gap(split, first));
    add_wing(split, in_gap(split, split.wrapped(first + split.run)));
    return true;
  }

  /// Blade by blade.
  [[gnu::noinline]] void code_moves(Split& split) {
    uint32_t changes = 0;
    const Blade* before = split.blades.end() - 1;
    for (uint32_t i = 0; i < split.blades.size(); ++i) {
      Blade& blade = split.blades[i];
      const uint32_t state = i == 0 || before->to != blade.from
                                 ? 6
                                 : (2 * std::min(changes, 2U)) + (before->moves ? 1 : 0);
      const uint32_t longest = i == split.longest       ? 0
                               : i + 1 == split.longest ? 1
                               : i < split.longest      ? 2
                                                        : 3;
      blade.moves = code_flag(coder_, moves_[state][longest], truth_.moves(blade.corner));
      changes += i > 0 && blade.moves != before->moves ? 1 : 0;
      before = &blade;
    }
  }

  static PlacedWing in_gap(const Split& split, uint32_t index) {
    const Blade& after = split.blades[index];
    return {{after.from, after.moves},
            &split.blades[split.wrapped(index + split.blades.size() - 1)],
            &after};
  }

  [[gnu::noinline]] void code_wings(Split& split) {
    for (uint32_t i = 0; i < split.blades.size(); ++i) {
      const PlacedWing wing = in_gap(split, i);
      if (wing.before->moves != wing.after->moves && wing.before->to == wing.tip &&
          code_flag(coder_, fills_gap_, truth_.has_wing(wing)))
        add_wing(split, wing);
    }
    while (
        code_flag(coder_, more_wings_[std::min(split.wings.size(), 2U)], truth_.wings_left() > 0)) {
      expect(split.wings.size() < kMaxStar, "a split adds too many triangles");
      add_wing(split, code_other_wing(split, truth_.next_wing()));
    }
  }

  PlacedWing code_other_wing(const Split& split, const Wing& wanted) {
    const Blade* before = split.blades.end() - 1;
    for (const Blade& blade : split.blades) {
      const bool adjoins = before->to == blade.from;
      auto& estimates =
          is_wing_[(adjoins ? 0U : 4U) + (before->moves ? 2U : 0U) + (blade.moves ? 1U : 0U)];
      for (uint32_t i = 0; i < (adjoins ? 2 : 4); ++i) {
        const PlacedWing wing =
            i < 2 ? PlacedWing{{blade.from, i == 0}, adjoins ? before : &blade, &blade}
                  : PlacedWing{{before->to, i == 2}, before, before};
        if (code_flag(coder_, estimates[i], wanted == wing)) return wing;
      }
      before = &blade;
    }
    const uint32_t tip =
        code_bits(coder_, static_cast<uint32_t>(bit_length(split.child)), wanted.tip);
    expect(tip < split.child && tip != split.parent, "there is no such vertex");
    return {{tip, code_bits(coder_, 1, wanted.opens ? 1 : 0) != 0}, before, before};
  }

  void add_wing(Split& split, const PlacedWing& wing) {
    truth_.take_wing(wing);
    PlacedWing& added = split.wings.emplace_back();
    added.tip = wing.tip;
    added.opens = wing.opens;
    added.before = wing.before;
    added.after = wing.after;
  }

  Coder& coder_;
  Truth& truth_;
  std::vector<Model> starts_;  ///< By the number of blades.
  std::vector<Model> runs_;    ///< By that and the start.
  std::array<std::array<Estimate, 4>, 7> moves_{};
  Estimate fills_gap_;
  std::array<Estimate, 3> more_wings_{};
  std::array<std::array<Estimate, 4>, 8> is_wing_{};
};

}  // namespace ptm::pmesh
