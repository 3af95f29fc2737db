#include "lib/simplify/claims.h"

#include <algorithm>

namespace ptm {

uint32_t Claims::triangles_with(uint32_t vertex, uint32_t second, uint32_t third) const {
  return static_cast<uint32_t>(std::ranges::count_if(mesh_.star(vertex), [&](uint32_t corner) {
    return mesh_.reaches(corner, second) && mesh_.reaches(corner, third);
  }));
}

bool Claims::claim(uint32_t child, uint32_t parent) {
  if (claims_[child].round == round_ || current(parent).child != pmesh::kNone) return false;
  const std::span star = mesh_.star(child);
  const uint32_t going = triangles_with(child, parent, parent);
  const uint32_t parent_loses = going - std::min(going, static_cast<uint32_t>(star.size()) - going);
  if (!can_lose(parent, parent_loses)) return false;
  for (const uint32_t corner : star) {
    const bool goes = mesh_.reaches(corner, parent);
    for (const uint32_t neighbour : {mesh_.after(corner), mesh_.before(corner)}) {
      // Both would draw the edge between their parents, or count on the other to keep it.
      const uint32_t rival = current(neighbour).child;
      if (rival != pmesh::kNone && triangles_with(rival, parent, parent) > 0) return false;
      if (goes && neighbour != parent && !can_lose(neighbour, going) &&
          !can_lose(neighbour, triangles_with(child, parent, neighbour)))
        return false;
    }
  }
  for (const uint32_t corner : star) {
    for (const uint32_t neighbour : {mesh_.after(corner), mesh_.before(corner)}) {
      Claim& claim = claims_[neighbour] = current(neighbour);
      claim.round = round_;
      if (neighbour != parent && mesh_.reaches(corner, parent)) ++claim.lost;
    }
  }
  claims_[child] = {round_};
  claims_[parent].child = child;
  claims_[parent].lost += parent_loses;
  return true;
}

}  // namespace ptm
