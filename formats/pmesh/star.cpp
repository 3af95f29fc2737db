#include "formats/pmesh/star.h"

#include <algorithm>

namespace ptm::pmesh {
namespace {

/// The blade with the longest edge has the greatest rank.
uint64_t rank_of(const glm::ivec3& edge, uint32_t index) {
  const int64_t square =
      (int64_t{edge.x} * edge.x) + (int64_t{edge.y} * edge.y) + (int64_t{edge.z} * edge.z);
  return (static_cast<uint64_t>(square) * kMaxStar) + index;
}

/// Where no blade adjoins, the first that follows none begins a new fan.
void sort_into_fans(std::span<Blade> blades) {
  for (size_t place = 1; place < blades.size(); ++place) {
    const std::span rest = blades.subspan(place);
    auto found = std::ranges::find(rest, blades[place - 1].to, &Blade::from);
    if (found == rest.end())
      found = std::ranges::find_if(rest, [&](const Blade& b) {
        return std::ranges::find(rest, b.from, &Blade::to) == rest.end();
      });
    if (found != rest.end()) std::swap(rest.front(), *found);
  }
}

bool is_closed(std::span<const Blade> blades) {
  uint32_t end = blades.back().to;
  return std::ranges::all_of(
      blades, [&](const Blade& blade) { return std::exchange(end, blade.to) == blade.from; });
}

}  // namespace

void Stars::gather(const Surface& surface, Split& split) {
  const auto [last, count] = heads_[split.parent];
  expect(count > 0 && count <= kMaxStar, "a vertex cannot be split");
  const glm::ivec3 centre = surface.positions[split.parent];
  const uint32_t* vertex_of = surface.vertex_of.data();
  const glm::ivec3* positions = surface.positions.data();
  const uint32_t* following = following_.data();
  Blade* blade = split.blades.resize(count);
  uint32_t end = vertex_of[previous_corner(last)];
  uint32_t breaks = 0;
  uint64_t longest = 0;
  // Field by field: a copy of a whole blade would have to wait for its stores.
  for (uint32_t i = 0, corner = last; i < count; ++i, ++blade) {
    corner = following[corner];
    const uint32_t from = vertex_of[next_corner(corner)];
    breaks |= from ^ end;
    end = vertex_of[previous_corner(corner)];
    const glm::ivec3 offset = positions[from] - centre;
    blade->corner = corner;
    blade->from = from;
    blade->to = end;
    blade->offset = offset;
    blade->moves = false;
    longest = std::max(longest, rank_of(offset, i));
  }
  split.closed = breaks == 0;
  if (!split.closed) {
    sort_into_fans(split.blades);
    split.closed = is_closed(split.blades);
    longest = 0;
    for (uint32_t i = 0; i < count; ++i)
      longest = std::max(longest, rank_of(split.blades[i].offset, i));
    relink(split);
  }
  split.longest = longest % kMaxStar;
}

void Stars::relink(const Split& split) {
  heads_[split.parent].size = 0;
  for (const Blade& blade : split.blades)
    link(blade.corner, blade.moves ? split.child : split.parent);
}

void Stars::apply(const Split& split) {
  if (split.run == 0) {
    relink(split);
    for (uint32_t i = 0; i < split.wings.size(); ++i) {
      const PlacedWing& wing = split.wings[i];
      link(split.child_corner(i), split.child);
      link(split.parent_corner(i), split.parent);
      link(split.tip_corner(i), wing.tip,
           wing.after->from == wing.tip ? next_corner(wing.after->corner) : kNone);
    }
    return;
  }
  const PlacedWing& opening = split.wings[0];
  const PlacedWing& closing = split.wings[1];
  // The wings are (child, parent, tip) and (child, tip, parent).
  const uint32_t first = split.child_corner(0);
  const auto join = [&](uint32_t before, uint32_t one, uint32_t other, uint32_t after) {
    following_[before] = one;
    following_[one] = other;
    following_[other] = after;
  };
  join(closing.before->corner, first + 3, first, opening.after->corner);
  join(opening.before->corner, first + 1, first + 5, closing.after->corner);
  heads_[split.child] = {first, split.run + 2};
  heads_[split.parent] = {first + 5, split.blades.size() - split.run + 2};
  link(first + 2, opening.tip, next_corner(opening.after->corner));
  link(first + 4, closing.tip, next_corner(closing.after->corner));
}

}  // namespace ptm::pmesh
