#include "lib/client/shown_stand_ins.h"

#include <algorithm>

namespace ptm {

PlacedMeshes ShownStandIn::seen_from(const glm::dvec3& eye) const {
  glm::dmat4 transform(push);
  transform[3] = glm::dvec4((1 - push) * eye, 1);
  return {meshes, transform};
}

std::vector<ShownStandIn> stand_ins_to_show(const LodCut& cut,
                                            std::span<const ShownStandIn> before) {
  constexpr double kMostPush = 0.25;
  constexpr double kBackdropPush = 64;
  std::vector<ShownStandIn> shown;
  for (const Region& region : cut.regions) {
    if (!region.is_shown()) continue;
    const bool is_backdrop = region.is_backdrop();
    auto own = std::ranges::find_if(shown, [&](const ShownStandIn& other) {
      return other.stand_in == region.stand_in && other.is_backdrop == is_backdrop;
    });
    if (own == shown.end()) own = shown.insert(own, {region.stand_in, is_backdrop});
    own->parts |= StandInMesh::Parts{1} << region.index;
    // By about as far as it may be from the true surface.
    const double push = region.stand_in->coded().spacing / region.distance;
    own->push =
        std::max(own->push, (1 + std::min(push, kMostPush)) * (is_backdrop ? kBackdropPush : 1));
  }
  for (ShownStandIn& own : shown) {
    const auto same = std::ranges::find_if(before, [&](const ShownStandIn& other) {
      return other.stand_in == own.stand_in && other.parts == own.parts;
    });
    own.meshes =
        same != before.end()
            ? same->meshes
            : std::make_shared<const std::vector<Mesh>>(own.stand_in->meshes_for(own.parts));
  }
  return shown;
}

}  // namespace ptm
