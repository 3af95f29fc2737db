#pragma once
// Codes one channel's values at the corners that a step adds or moves.

#include <memory>

#include "formats/pmesh/growth.h"
#include "formats/pmesh/record_coder.h"

namespace ptm::pmesh {

template <class Coder, class Truth>
class ValueCoder {
 public:
  ValueCoder(Channel channel, Growth& growth, Coder& coder, const Truth& truth)
      : channel_(channel),
        layout_(growth.layout),
        surface_(growth.surface),
        values_(growth.surface.values[channel]),
        coder_(coder),
        truth_(truth) {
    for (const Group& group : layout_.groups) group_has_.push_back(group.has(channel));
    if (channel == kRecord)
      records_ = std::make_unique<RecordCoder<Coder, Truth::kKnown>>(layout_,
                                                                     growth.surface.records, coder);
    all_have_ = std::ranges::count(group_has_, 0) == 0;
  }

  /// The newest triangle, which is of a patch.
  void code_triangle(const Stars& stars) {
    constexpr uint32_t kMostLooks = 8;
    values_.resize(surface_.vertex_of.size());
    const uint32_t first = 3 * (surface_.triangle_count() - 1);
    for (uint32_t corner = first; corner < first + 3 && has(first); ++corner) {
      options_.clear();
      uint32_t other = stars.following(corner);
      for (uint32_t looks = 0; other != corner && looks < kMostLooks;
           other = stars.following(other), ++looks) {
        if (has(other)) offer(values_[other]);
      }
      const Role role = options_.empty() ? kFirstInPatch : kLaterInPatch;
      offer(latest_);
      if (!code_choice(corner, role)) code_from(corner, latest_);
      latest_ = values_[corner];
    }
  }

  [[gnu::noinline, gnu::flatten]] void code_split(const Split& split) {
    values_.resize(surface_.vertex_of.size());
    if (is_smooth(split) &&
        code_flag(coder_, stays_smooth_, Truth::kKnown && stays_smooth(split))) {
      code_smooth(split);
      return;
    }
    old_.clear();
    for (const Blade& blade : split.blades) old_.push_back(values_[blade.corner]);
    for (uint32_t wing = 0; wing < split.wings.size(); ++wing) code_wing_ends(split, wing);
    code_child(split);
  }

 private:
  enum Role : uint8_t {
    kFirstInPatch,
    kLaterInPatch,
    kAtTip,
    kAtParent,
    kFirstMoved,
    kLaterMoved,
    kAtChild,
    kRoles
  };
  enum ErrorKind : uint8_t { kOfPatch, kOfSmooth, kOfSeam, kErrorKinds };
  static constexpr uint32_t kMaxOptions = 6;

  [[nodiscard]] bool has(uint32_t corner) const {
    return all_have_ || group_has_[surface_.group_of[corner / 3]] != 0;
  }
  [[nodiscard]] Value truth(uint32_t corner) const { return truth_.value(channel_, corner); }

  /// Whether all triangles involved have the channel, with one value at the parent.
  [[nodiscard]] bool is_smooth(const Split& split) const {
    bool smooth = !split.wings.empty();
    for (const Blade& blade : split.blades)
      smooth &= has(blade.corner) && values_[blade.corner] == values_[split.blades[0].corner];
    for (uint32_t wing = 0; wing < split.wings.size(); ++wing)
      smooth &= has(split.child_corner(wing));
    return smooth;
  }

  [[nodiscard]] bool stays_smooth(const Split& split) const {
    const Value at_child = truth(split.child_corner(0));
    bool smooth = std::ranges::all_of(split.blades, [&](const Blade& blade) {
      return !blade.moves || truth(blade.corner) == at_child;
    });
    for (uint32_t i = 0; i < split.wings.size(); ++i) {
      smooth &= truth(split.child_corner(i)) == at_child &&
                truth(split.parent_corner(i)) == values_[split.blades[0].corner] &&
                truth(split.tip_corner(i)) ==
                    values_[split.wings[i].corner_at_tip(split.wings[i].beside())];
    }
    return smooth;
  }

  void code_smooth(const Split& split) {
    const Value at_parent = values_[split.blades[0].corner];
    for (uint32_t i = 0; i < split.wings.size(); ++i) {
      values_[split.parent_corner(i)] = at_parent;
      values_[split.tip_corner(i)] = values_[split.wings[i].corner_at_tip(split.wings[i].beside())];
    }
    const uint32_t first = split.child_corner(0);
    const Blend blend =
        best_blend(split, split.wings[0].beside(), [](const Blade&) { return true; });
    code_blended(first, blend, at_parent, kOfSmooth);
    const Value at_child = values_[first];
    for (uint32_t i = 1; i < split.wings.size(); ++i) values_[split.child_corner(i)] = at_child;
    split.for_each_moving([&](const Blade& blade) { values_[blade.corner] = at_child; });
  }

  /// From the blade that best holds the child, of `first` and the moving ones that `counts`
  /// accepts.
  template <class Counts>
  [[nodiscard]] Blend best_blend(const Split& split, const Blade& first,
                                 const Counts& counts) const {
    const glm::ivec3& parent = surface_.positions[split.parent];
    const glm::ivec3& child = surface_.positions[split.child];
    Blend best = blend_in(surface_, first, parent, child);
    if (first.moves) {
      split.for_each_moving([&](const Blade& blade) {
        if (best.overshoot() <= 0 || &blade == &first || !counts(blade)) return;
        const Blend blend = blend_in(surface_, blade, parent, child);
        if (blend.overshoot() < best.overshoot()) best = blend;
      });
    }
    return best;
  }

  [[nodiscard]] bool is_direction() const { return channel_ == kNormal || channel_ == kTangent; }

  void code_blended(uint32_t corner, const Blend& blend, const Value& at_parent, ErrorKind kind) {
    if (records_) {
      const int32_t sibling =
          kind == kOfSeam && !settled_.empty() ? settled_.end()[-1].at_child.x : 0;
      return code_record(corner, {at_parent.x, values_[next_corner(blend.corner)].x,
                                  values_[previous_corner(blend.corner)].x, blend, sibling});
    }
    ValueGuess guess = blended(blend, values_, at_parent);
    if (is_direction()) {
      guess.value = as_normal(guess.value, layout_.length_in(channel_));
      guess.value.w = at_parent.w;
    }
    code_error(corner, guess, kind);
  }

  void code_from(uint32_t corner, const Value& near) {
    records_ ? code_record(corner, {near.x, near.x, near.x})
             : code_error(corner, {near, 0}, kOfPatch);
  }

  [[gnu::noinline]] void code_record(uint32_t corner, const RecordGuess& guess) {
    const uint32_t part = layout_.groups[surface_.group_of[corner / 3]].material;
    values_[corner] = Value(glm::ivec4(records_->code(part, guess, truth(corner).x), 0, 0, 0));
  }

  /// A wing's corners at its tip and at the parent.
  void code_wing_ends(const Split& split, uint32_t index) {
    if (!has(split.child_corner(index))) return;
    const PlacedWing& wing = split.wings[index];
    const Blade& beside = wing.beside();
    options_.clear();
    if (has(beside.corner)) offer(values_[wing.corner_at_tip(beside)]);
    for (const Blade& blade : split.blades) {
      if (has(blade.corner) && (blade.from == wing.tip || blade.to == wing.tip))
        offer(values_[wing.corner_at_tip(blade)]);
    }
    const uint32_t at_tip = split.tip_corner(index);
    if (!code_choice(at_tip, kAtTip)) code_from(at_tip, options_.empty() ? latest_ : options_[0]);

    options_.clear();
    const Blade* alike = blade_alike(split, index);
    if (alike != nullptr) offer(values_[alike->corner]);
    for (const Blade& blade : split.blades) {
      if (has(blade.corner)) offer(values_[blade.corner]);
    }
    for (uint32_t earlier = 0; earlier < index; ++earlier) {
      if (has(split.child_corner(earlier))) offer(values_[split.parent_corner(earlier)]);
    }
    offer(values_[at_tip]);
    const uint32_t at_parent = split.parent_corner(index);
    if (!code_choice(at_parent, kAtParent)) code_from(at_parent, values_[at_tip]);
  }

  /// A blade that has the wing's value at its tip; one that moves, if any such does.
  [[nodiscard]] const Blade* blade_alike(const Split& split, uint32_t index) const {
    const PlacedWing& wing = split.wings[index];
    const Blade* found = nullptr;
    for (const Blade& blade : split.blades) {
      if (has(blade.corner) && (blade.from == wing.tip || blade.to == wing.tip) &&
          values_[wing.corner_at_tip(blade)] == values_[split.tip_corner(index)] &&
          (found == nullptr || (blade.moves && !found->moves)))
        found = &blade;
    }
    return found;
  }

  void code_child(const Split& split) {
    settled_.clear();
    for (uint32_t i = 0; i < split.blades.size(); ++i) {
      const Blade& blade = split.blades[i];
      if (blade.moves && has(blade.corner)) code_at_child(split, blade.corner, &blade, old_[i]);
    }
    for (uint32_t wing = 0; wing < split.wings.size(); ++wing) {
      if (has(split.child_corner(wing)))
        code_at_child(split, split.child_corner(wing), blade_alike(split, wing),
                      values_[split.parent_corner(wing)]);
    }
  }

  /// Corners that are alike at the parent are most likely alike at the child too.
  void code_at_child(const Split& split, uint32_t corner, const Blade* blade,
                     const Value at_parent) {
    options_.clear();
    for (uint32_t i = settled_.size(); i-- > 0;) {
      if (settled_[i].at_parent == at_parent) offer(settled_[i].at_child);
    }
    const Role role = options_.empty()                  ? kFirstMoved
                      : corner >= split.child_corner(0) ? kAtChild
                                                        : kLaterMoved;
    offer(at_parent);
    for (const Settled& settled : settled_) offer(settled.at_child);
    if (!code_choice(corner, role)) {
      if (blade == nullptr) {
        code_from(corner, at_parent);
      } else {
        const auto old = [&](const Blade& b) {
          return old_[static_cast<size_t>(&b - split.blades.begin())];
        };
        const Value centre = old(*blade);
        const Blend blend = best_blend(
            split, *blade, [&](const Blade& b) { return has(b.corner) && old(b) == centre; });
        code_blended(corner, blend, centre, kOfSeam);
      }
    }
    settled_.push_back({at_parent, values_[corner]});
  }

  void offer(const Value& value) {
    if (options_.size() < kMaxOptions && std::ranges::find(options_, value) == options_.end())
      options_.push_back(value);
  }

  /// False if the corner has none of the options.
  bool code_choice(uint32_t corner, Role role) {
    for (uint32_t i = 0; i < options_.size(); ++i) {
      if (code_flag(coder_, chosen_[role][std::min(i, 2U)][std::min(options_.size() - i - 1, 2U)],
                    truth(corner) == options_[i])) {
        values_[corner] = options_[i];
        return true;
      }
    }
    return false;
  }

  void code_error(uint32_t corner, const ValueGuess& guess, ErrorKind kind) {
    const Value wanted = truth(corner);
    Value value = guess.value;
    Surprise surprise = guess.scale == 0 ? kZero : kUsual;
    const auto code_component = [&](int axis, size_t order, int64_t lean) {
      const int64_t expected = std::clamp<int64_t>(value[axis] + lean, -kMaxValue, kMaxValue);
      const int64_t found =
          expected + errors_[kind][order].code(coder_, guess.scale * 2, surprise,
                                               static_cast<int32_t>(wanted[axis] - expected));
      expect(std::abs(found) <= kMaxValue, "an attribute is out of range");
      value[axis] = static_cast<int32_t>(found);
    };
    if (is_direction()) {
      // The largest component follows from the others, but for its sign.
      const glm::ivec4 size = glm::abs(glm::ivec4(value));
      const int largest = size.x >= std::max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
      code_component((largest + 1) % 3, 0, 0);
      code_component((largest + 2) % 3, 1, 0);
      const int32_t rest = layout_.length_in(channel_) - std::abs(value[(largest + 1) % 3]) -
                           std::abs(value[(largest + 2) % 3]);
      expect(rest >= 0, "a normal is too long");
      const bool negative = value[largest] < 0;
      value[largest] =
          code_flag(coder_, turned_[kind], (wanted[largest] < 0) != negative) != negative ? -rest
                                                                                          : rest;
      if (channel_ == kTangent && code_flag(coder_, mirrored_[kind], wanted.w != value.w))
        value.w ^= 1;
    } else {
      code_component(0, 0, 0);
      // Green and blue are mostly off by as much as the component before.
      code_component(1, 1, channel_ == kColor ? value[0] - guess.value[0] : 0);
      if (channel_ == kColor) {
        code_component(2, 2, value[1] - guess.value[1]);
        code_component(3, 3, 0);
      }
    }
    values_[corner] = value;
  }

  struct Settled {
    Value at_parent;
    Value at_child;
  };

  Channel channel_;
  const Layout& layout_;
  const Surface& surface_;
  std::vector<Value>& values_;
  Coder& coder_;
  const Truth& truth_;
  std::vector<uint8_t> group_has_;
  bool all_have_ = false;
  std::unique_ptr<RecordCoder<Coder, Truth::kKnown>> records_;

  Value latest_;  ///< In a patch.
  ShortList<Value, kMaxOptions> options_;
  ShortList<Value, kMaxStar> old_;  ///< At the parent, by blade.
  ShortList<Settled, size_t{2} * kMaxStar> settled_;

  Estimate stays_smooth_;
  std::array<std::array<std::array<Estimate, 3>, 3>, kRoles> chosen_{};
  std::array<Estimate, kErrorKinds> turned_{};
  std::array<Estimate, kErrorKinds> mirrored_{};
  std::array<std::array<ErrorCoder, 4>, kErrorKinds> errors_{};
};

}  // namespace ptm::pmesh
