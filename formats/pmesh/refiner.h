#pragma once
// Grows a surface one step at a time. An encoder's `Truth` knows each answer and a decoder's knows
// none, so both run this one routine. See SPEC.md beside this file.

#include "formats/pmesh/cut_coder.h"
#include "formats/pmesh/value_coder.h"

namespace ptm::pmesh {

template <class Coder, class Truth>
class Refiner {
 public:
  Refiner(const Layout& layout, Counts whole, Truth truth)
      : truth_(std::move(truth)), growth_{layout, whole} {
    if constexpr (Truth::kKnown) growth_.surface.records = truth_.take_records();
    for (const Channel channel : layout.channels())
      channels_.emplace_back(channel, growth_, coder_, truth_);
  }
  Refiner(const Refiner&) = delete;
  Refiner& operator=(const Refiner&) = delete;

  /// Adds a patch or splits a vertex.
  void step() {
    for (;;) {
      if (in_patches_) {
        if (code_flag(coder_, more_patches_, truth_.has_patch())) return add_patch();
        in_patches_ = false;
      }
      while (next_ != kNone) {
        const uint32_t vertex = next_;
        next_ = successors_[vertex];
        growth_.stars.prefetch(growth_.surface, vertex);
        Estimate& estimate =
            splits_[std::min<size_t>(growth_.stars.size(vertex), splits_.size() - 1)];
        if (code_flag(coder_, estimate, truth_.splits(vertex))) return split(vertex);
      }
      begin_round();
    }
  }

  /// Makes room for that many triangles of the whole, or more.
  void reserve(uint64_t triangles) {
    const Counts& whole = growth_.whole;
    const uint64_t room = growth_.surface.group_of.capacity();
    if (room >= std::min<uint64_t>(triangles, whole.triangles)) return;
    triangles = std::min<uint64_t>(std::max(triangles, 2 * room), whole.triangles);
    growth_.reserve({static_cast<uint32_t>(
                         std::min(3 * triangles, whole.vertices * triangles / whole.triangles)),
                     static_cast<uint32_t>(triangles)});
  }

  Coder& coder() { return coder_; }
  [[nodiscard]] const Truth& truth() const { return truth_; }
  [[nodiscard]] const Growth& growth() const { return growth_; }
  Surface take_surface() && { return std::move(growth_.surface); }

 private:
  void begin_round() {
    expect(growth_.surface.triangle_count() > triangles_before_, "a round changes nothing");
    triangles_before_ = growth_.surface.triangle_count();
    next_ = first_;
    in_patches_ = true;
    truth_.begin_round();
  }

  /// `likely` and `other` are triangles.
  uint32_t code_group(uint32_t likely, uint32_t other) {
    if (growth_.layout.groups.size() == 1) return 0;
    const std::vector<uint32_t>& group_of = growth_.surface.group_of;
    uint32_t group = truth_.group(growth_.surface.triangle_count());
    likely = group_of.empty() ? 0 : group_of[likely];
    other = group_of.empty() ? 0 : group_of[other];
    if (code_flag(coder_, same_group_[likely == other ? 0 : 1], group == likely)) return likely;
    if (other != likely && code_flag(coder_, same_group_[2], group == other)) return other;
    group = code_near(groups_, likely, group);
    expect(group < growth_.layout.groups.size(), "there is no such group");
    return group;
  }

  uint32_t code_near(ErrorCoder& errors, uint32_t expected, uint32_t value) {
    Surprise surprise = kUsual;
    return expected + static_cast<uint32_t>(
                          errors.code(coder_, 0, surprise, static_cast<int32_t>(value - expected)));
  }

  [[gnu::noinline]] void add_patch() {
    for (uint32_t count = 1;; ++count) {
      truth_.take_patch_triangle();
      const uint32_t triangle = growth_.surface.triangle_count();
      const uint32_t vertices_before = growth_.vertex_count();
      Triangle v{};
      for (uint32_t i = 0; i < 3; ++i) v[i] = code_patch_vertex((3 * triangle) + i, count == 1);
      expect(v[0] != v[1] && v[1] != v[2] && v[2] != v[0], "a triangle has a vertex twice");
      growth_.add_triangle(v[0], v[1], v[2], code_group(triangle - 1, triangle - 1));
      for (uint32_t i = 0; i < 3; ++i) growth_.stars.link((3 * triangle) + i, v[i]);
      for (auto& channel : channels_) channel.code_triangle(growth_.stars);
      Estimate& goes_on = patch_goes_on_[growth_.vertex_count() - vertices_before];
      if (count == kMaxPatch || !code_flag(coder_, goes_on, truth_.patch_goes_on())) return;
    }
  }

  uint32_t code_patch_vertex(uint32_t corner, bool starts_patch) {
    const uint32_t count = growth_.vertex_count();
    const uint32_t known = truth_.vertex(corner);
    if (!code_flag(coder_, is_new_[starts_patch ? 3 : corner % 3], known == kNone)) {
      anchor_ = code_near(references_[corner % 3], anchor_, known);
      expect(anchor_ < count, "there is no such vertex");
      return anchor_;
    }
    truth_.take_vertex(corner);
    glm::ivec3 position = count == 0 ? glm::ivec3(0) : growth_.surface.positions[anchor_];
    ErrorCoder& errors = patch_positions_[starts_patch && corner % 3 == 0 ? 1 : 0];
    Surprise surprise = kUsual;
    for (int axis = 0; axis < 3; ++axis)
      position[axis] = growth_.checked(
          axis,
          int64_t{position[axis]} +
              errors.code(coder_, 0, surprise, truth_.position(count)[axis] - position[axis]));
    growth_.add_vertex(position);
    successors_.push_back(std::exchange(first_, count));
    return anchor_ = count;
  }

  void split(uint32_t parent) {
    const uint32_t child = growth_.vertex_count();
    split_.parent = parent;
    split_.child = child;
    split_.first_wing = growth_.surface.triangle_count();
    growth_.stars.gather(growth_.surface, split_);
    truth_.take_split(parent);
    cuts_.code(split_);
    growth_.add_vertex(code_position(guess_position(growth_.surface, split_)));
    successors_.push_back(std::exchange(successors_[parent], child));

    split_.for_each_moving(
        [&](const Blade& blade) { growth_.surface.vertex_of[blade.corner] = child; });
    for (const PlacedWing& wing : split_.wings) {
      const uint32_t group = code_group(wing.beside().corner / 3, wing.across().corner / 3);
      growth_.add_triangle(child, wing.opens ? parent : wing.tip, wing.opens ? wing.tip : parent,
                           group);
    }
    growth_.stars.apply(split_);
    for (auto& channel : channels_) channel.code_split(split_);
  }

  static int64_t rounded(int64_t fraction) {
    return (fraction + (1 << (kFractionBits - 1))) >> kFractionBits;
  }

  glm::ivec3 code_position(const PositionGuess& guess) {
    const glm::ivec3 wanted = truth_.position(split_.child);
    auto& errors = positions_[split_.run > 0 ? 0 : 1];
    Surprise surprise = kUsual;
    std::array<int32_t, 3> position{};
    const auto code_axis = [&](size_t order, int64_t expected, int32_t trust) {
      const int axis = guess.axes[order];
      const int32_t error = errors[order].code(coder_, guess.scales[order] * trust, surprise,
                                               static_cast<int32_t>(wanted[axis] - expected));
      return int64_t{position[static_cast<size_t>(axis)] = growth_.checked(axis, expected + error)};
    };
    const int64_t first = code_axis(0, guess.along[0], 4);
    const int64_t second =
        code_axis(1, guess.along[1] + rounded((first - guess.along[0]) * guess.second_by_first), 3);
    const int64_t first_off = first - guess.across[0];
    const int64_t second_off =
        second - guess.across[1] - rounded(first_off * guess.second_by_first);
    code_axis(2,
              guess.across[2] + rounded((first_off * guess.third_by_first) +
                                        (second_off * guess.third_by_second)),
              1);
    return {position[0], position[1], position[2]};
  }

  Coder coder_;
  Truth truth_;
  Growth growth_;
  CutCoder<Coder, Truth> cuts_{coder_, truth_};
  std::vector<ValueCoder<Coder, Truth>> channels_;
  Split split_;

  /// The order of a round, as a list. A child follows its parent, which keeps the work local.
  std::vector<uint32_t> successors_;
  uint32_t first_ = kNone;
  uint32_t next_ = kNone;
  bool in_patches_ = true;
  uint32_t triangles_before_ = 0;
  uint32_t anchor_ = 0;

  Estimate more_patches_;
  std::array<Estimate, 4> patch_goes_on_{};
  std::array<Estimate, 4> is_new_{};
  std::array<Estimate, 3> same_group_{};
  std::array<Estimate, 11> splits_{};  ///< By the size of the star.
  ErrorCoder groups_;
  std::array<ErrorCoder, 3> references_{};
  std::array<ErrorCoder, 2> patch_positions_{};
  std::array<std::array<ErrorCoder, 3>, 2> positions_{};
};

}  // namespace ptm::pmesh
