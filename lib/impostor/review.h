#pragma once
// Deciding what of a client's impostors still serves, and which pixels need a new one.

#include "lib/impostor/shot.h"

namespace ptm::impostor {

struct Quality {
  double max_angle = 10;      ///< In degrees, between the old line of sight to a leaf and the new.
  double max_distance = 0.3;  ///< By what share a leaf may have come nearer or gone farther.
  double psnr = 38;           ///< Of the colour's coding.
};

/// Leaves are numbered through the whole database, as a Painter does.
class Review {
 public:
  /// Invalidates leaves by their distance and angle (section 3.1 of the paper).
  Review(const Database& database, const Reference& camera, const Quality& quality);

  /// The findings must be of the valid leaves. Drops those that hide what they should not, and
  /// those that do not show. At rest, also those whose colour is furthest off.
  void judge(const PixelMap<Finding>& findings, bool at_rest);
  /// Drops the impostors that show least, until there is room for one more. False if there was.
  bool make_room_for_an_impostor();
  void drop_all_in_view();
  /// Drops leaves that are out of view, the oldest first, until at most so many are left.
  void trim_to(size_t leaves);

  /// The pixels that the leaves that are left do not serve.
  [[nodiscard]] Mask needed(const PixelMap<Finding>& findings) const;
  [[nodiscard]] size_t leaves_in_view() const;
  /// A flag for each of its leaves.
  [[nodiscard]] std::vector<bool> dropped(uint32_t impostor) const;

 private:
  struct Standing {
    bool is_dropped = false;
    bool is_in_view = false;
    uint32_t pixels = 0;
    float error = 0;         ///< The sum of squares.
    float hiding_error = 0;  ///< The part of that where it is too near.
  };
  struct Member {
    size_t first_leaf;
    size_t leaf_count;
    uint64_t area;  ///< Of its texture.
  };

  std::span<Standing> leaves_of(const Member& member) {
    return std::span(leaves_).subspan(member.first_leaf, member.leaf_count);
  }
  void drop_worst_colours(size_t pixels);

  Quality quality_;
  uint64_t picture_area_;
  std::map<uint32_t, Member> members_;
  std::vector<Standing> leaves_;
};

}  // namespace ptm::impostor
