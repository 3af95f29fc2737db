#pragma once
// Codes the order of a part's triangles. The next mostly touches a point that came shortly before.

#include <unordered_map>

#include "formats/entropy/numbers.h"
#include "formats/model/part_data.h"

namespace ptm::model {

/// The corners at each point whose triangles are still to come.
class OpenCorners {
 public:
  explicit OpenCorners(const PartData& data) {
    std::unordered_map<uint32_t, uint32_t> numbers;
    for (const Triangle& triangle : data.triangles) {
      for (const uint32_t vertex : triangle) {
        const auto [entry, is_new] = numbers.try_emplace(data.points[vertex], lists_.size());
        if (is_new) lists_.emplace_back();
        std::vector<uint32_t>& list = lists_[entry->second];
        list.push_back(static_cast<uint32_t>(corners_.size()));
        corners_.push_back({entry->second, static_cast<uint32_t>(list.size() - 1)});
      }
    }
  }

  [[nodiscard]] uint32_t point_of(uint32_t corner) const { return corners_[corner].point; }
  /// In its point's list; kNone once it is closed.
  [[nodiscard]] uint32_t place_of(uint32_t corner) const { return corners_[corner].place; }
  [[nodiscard]] const std::vector<uint32_t>& at(uint32_t point) const { return lists_[point]; }

  /// The last of the list takes its place.
  void close(uint32_t corner) {
    std::vector<uint32_t>& list = lists_[point_of(corner)];
    list[place_of(corner)] = list.back();
    corners_[list.back()].place = place_of(corner);
    list.pop_back();
    corners_[corner].place = pmesh::kNone;
  }

 private:
  struct Corner {
    uint32_t point;
    uint32_t place;
  };

  std::vector<Corner> corners_;
  std::vector<std::vector<uint32_t>> lists_;
};

template <class Coder>
class OrderCoder {
 public:
  explicit OrderCoder(Coder& coder) : coder_(coder) {}

  /// Returns the triangles in order, each from its first corner. A decoder has no `wanted`.
  std::vector<Triangle> code(const PartData& data, std::span<const uint32_t> wanted) {
    OpenCorners open(data);
    const auto corner_count = static_cast<uint32_t>(3 * data.triangles.size());
    std::vector<Triangle> ordered(data.triangles.size());
    std::vector<uint32_t> recent;
    for (size_t i = 0; i < ordered.size(); ++i) {
      uint32_t corner =
          code_first_corner(open, recent, corner_count, wanted.empty() ? 0 : wanted[i]);
      for (uint32_t& vertex : ordered[i]) {
        vertex = data.triangles[corner / 3][corner % 3];
        open.close(corner);
        const uint32_t point = open.point_of(corner);
        std::erase(recent, point);
        if (!open.at(point).empty()) recent.insert(recent.begin(), point);
        corner = pmesh::next_corner(corner);
      }
      recent.resize(std::min(recent.size(), kRecent));
    }
    return ordered;
  }

 private:
  static constexpr size_t kRecent = 16;

  uint32_t code_first_corner(const OpenCorners& open, std::span<const uint32_t> recent,
                             uint32_t corner_count, uint32_t wanted) {
    // The encoder goes by its corner at the most recent point.
    size_t age = recent.size();
    uint32_t touching = wanted;
    uint32_t turns = 0;
    for (uint32_t k = 0, corner = wanted; k < 3; ++k, corner = pmesh::next_corner(corner)) {
      const auto own =
          static_cast<size_t>(std::ranges::find(recent, open.point_of(corner)) - recent.begin());
      if (own < age) std::tie(age, touching, turns) = std::tuple(own, corner, k);
    }
    if (recent.empty() || !code_flag(coder_, touches_, age < recent.size())) {
      wanted = code_bits(coder_, static_cast<uint32_t>(std::bit_width(corner_count)), wanted);
      expect(wanted < corner_count && open.place_of(wanted) != pmesh::kNone,
             "a triangle comes twice");
      return wanted;
    }
    age = static_cast<size_t>(ages_.code(coder_, age, recent.size()));
    const std::vector<uint32_t>& list = open.at(recent[age]);
    const uint64_t place =
        list.size() == 1 ? 0
                         : places_[std::min<size_t>(list.size() - 2, places_.size() - 1)].code(
                               coder_, open.place_of(touching), list.size());
    touching = list[static_cast<size_t>(place)];
    for (uint64_t left = turns_[std::min<size_t>(age, 2)].code(coder_, turns, 3); left > 0; --left)
      touching = pmesh::previous_corner(touching);
    return touching;
  }

  Coder& coder_;
  Estimate touches_;
  NumberModel ages_;
  std::array<NumberModel, 4> places_{};
  std::array<NumberModel, 3> turns_{};
};

}  // namespace ptm::model
