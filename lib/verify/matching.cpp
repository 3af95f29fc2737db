#include "lib/verify/matching.h"

#include <algorithm>
#include <array>
#include <glm/common.hpp>
#include <set>
#include <vector>

namespace ptm {
namespace {

class Matcher {
 public:
  Matcher(std::span<const glm::dvec3> source, std::span<const glm::dvec3> decoded, double reach,
          const CornersAgree& agree)
      : source_(source), partners_(decoded.size()), reach_(reach), agree_(agree) {
    for (uint32_t i = 0; i < decoded.size(); ++i) buckets_.push_back({bucket_at(decoded[i]), i});
    std::ranges::sort(buckets_);
  }

  /// Triangles can be alike to within their rounding, so it may have to take one whose partner can
  /// move on to another.
  bool find_partner(uint32_t wanted) {
    struct Step {
      uint32_t source;
      size_t displaced_by;
      uint32_t from;  ///< The decoded triangle that it gives up.
    };
    std::vector<Step> steps = {{wanted, 0, 0}};
    std::set<uint32_t> claimed;
    for (size_t at = 0; at < steps.size(); ++at) {
      const uint32_t source = steps[at].source;
      const bool found = any_near(source_[source], [&](uint32_t i) {
        if (partners_[i] || !fitting_turn(source, i)) return false;
        for (size_t step = at;; i = steps[step].from, step = steps[step].displaced_by) {
          partners_[i] = steps[step].source;
          if (step == 0) return true;
        }
      });
      if (found) return true;
      (void)any_near(source_[source], [&](uint32_t i) {
        if (!claimed.contains(i) && fitting_turn(source, i))
          steps.push_back({*partners_[i], at, *claimed.insert(i).first});
        return false;
      });
    }
    return false;
  }

  void for_each_pair(const NotePair& note) const {
    for (uint32_t i = 0; i < partners_.size(); ++i) {
      if (partners_[i]) note(3 * *partners_[i], (3 * i) + *fitting_turn(*partners_[i], i));
    }
  }

 private:
  using Bucket = std::array<int32_t, 3>;
  struct Filed {
    Bucket bucket;
    uint32_t decoded;

    auto operator<=>(const Filed&) const = default;
  };

  [[nodiscard]] Bucket bucket_at(const glm::dvec3& point) const {
    const glm::ivec3 place = glm::clamp(glm::floor(point / (8 * reach_)), -1e9, 1e9);
    return {place.x, place.y, place.z};
  }

  [[nodiscard]] std::optional<uint32_t> fitting_turn(uint32_t source, uint32_t decoded) const {
    for (uint32_t turn = 0; turn < 3; ++turn) {
      const auto agrees = [&](uint32_t i) {
        return agree_((3 * source) + i, (3 * decoded) + ((i + turn) % 3));
      };
      if (agrees(0) && agrees(1) && agrees(2)) return turn;
    }
    return std::nullopt;
  }

  /// Until `visit(decoded)` returns true.
  template <class Visit>
  [[nodiscard]] bool any_near(const glm::dvec3& centre, const Visit& visit) const {
    const Bucket low = bucket_at(centre - reach_);
    const Bucket high = bucket_at(centre + reach_);
    for (int32_t x = low[0]; x <= high[0]; ++x) {
      for (int32_t y = low[1]; y <= high[1]; ++y) {
        for (auto filed = std::ranges::lower_bound(buckets_, Filed{{x, y, low[2]}, 0});
             filed != buckets_.end() && filed->bucket <= Bucket{x, y, high[2]}; ++filed) {
          if (visit(filed->decoded)) return true;
        }
      }
    }
    return false;
  }

  std::span<const glm::dvec3> source_;
  std::vector<std::optional<uint32_t>> partners_;  ///< By decoded triangle.
  double reach_;
  const CornersAgree& agree_;
  std::vector<Filed> buckets_;
};

}  // namespace

std::optional<uint32_t> unmatched_triangle(std::span<const glm::dvec3> source,
                                           std::span<const glm::dvec3> decoded, double reach,
                                           const CornersAgree& agree, const NotePair& note) {
  Matcher matcher(source, decoded, reach, agree);
  for (uint32_t i = 0; i < source.size(); ++i) {
    if (!matcher.find_partner(i)) return i;
  }
  if (note) matcher.for_each_pair(note);
  return std::nullopt;
}

}  // namespace ptm
