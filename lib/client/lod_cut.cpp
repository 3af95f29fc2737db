#include "lib/client/lod_cut.h"

#include <numbers>

namespace ptm {
namespace {

/// As if it filled half of its box's outline, and nothing hid it.
double share_of_box(const Box& box, const glm::dvec3& eye) {
  const glm::dvec3 size = box.size();
  const double outline = ((size.x * size.y) + (size.y * size.z) + (size.z * size.x)) / 2;
  const double distance = box.distance_to(eye) + (box.diagonal() / 4);
  return outline / std::max(8 * std::numbers::pi * distance * distance, 1e-60);
}

/// Without the place's page, anything may be missing.
void add_shares(Region& region, const Place& place, const glm::dvec3& eye,
                const GeometryStore& geometry) {
  const CellRun run = region.part().cells;
  const scene::Page* page = geometry.page(place.district);
  const CellLinks* links = geometry.links(place);
  double all = 0;
  double missing = 0;
  const auto add = [&](uint32_t cell, double share) {
    const scene::PieceEntry& entry = page->entry(cell);
    if (entry.base.size() == 0) return;
    ++region.piece_count;
    all += share;
    missing += share * geometry.missing_share(entry);
  };
  if (links != nullptr) {
    for (auto cell = std::ranges::lower_bound(links->pvs, run.first);
         cell != links->pvs.end() && run.contains(*cell); ++cell)
      add(*cell, links->coverage[static_cast<size_t>(cell - links->pvs.begin())].share() +
                     GeometryStore::kLeastShare);
  } else if (page != nullptr) {
    for (uint32_t cell = run.first; run.contains(cell); ++cell) add(cell, 1);
  }
  region.box_share = share_of_box(region.part().bounds, eye);
  region.share = links != nullptr ? all : region.box_share;
  region.missing = page == nullptr ? 1 : all > 0 ? missing / all : 0;
}

}  // namespace

bool Region::is_shown() const {
  // A smaller hole shows less than the stand-in would, where it sticks out of the pieces.
  constexpr double kLeastMissing = 0.03;
  constexpr double kLeastHole = 0.001;
  return is_far ? share > 0 : missing >= kLeastMissing || missing * share >= kLeastHole;
}

bool Region::is_backdrop() const {
  constexpr double kLeastOfItsBox = 0.1;
  return !is_far && (piece_count == 0 || missing * share < kLeastOfItsBox * box_share);
}

GeometryStore::Weigh LodCut::near_cells() const {
  return [this](uint32_t cell, double share) {
    const Region* region = region_of(cell);
    return region == nullptr || region->wants_pieces ? share : 0;
  };
}

const Region* LodCut::region_of(uint32_t cell) const {
  const auto after = std::ranges::upper_bound(
      regions, cell, {}, [](const Region& region) { return region.part().cells.first; });
  return after != regions.begin() && after[-1].part().cells.contains(cell) ? &after[-1] : nullptr;
}

LodCut cut_for(const Place& place, const glm::dvec3& eye, double pixels_per_radian,
               double least_pixels, const Store& store) {
  // Each stand-in is two or three times as fine as the one above it.
  constexpr double kTwoLevels = 6;
  LodCut cut;
  const auto descend = [&](const auto& self,
                           const std::shared_ptr<const StandInMesh>& stand_in) -> void {
    const scene::StandIn& coded = stand_in->coded();
    for (size_t i = 0; i < coded.parts.size(); ++i) {
      Region region{stand_in, i,
                    std::max<double>(coded.parts[i].bounds.distance_to(eye), coded.spacing)};
      region.pixels = coded.spacing / region.distance * pixels_per_radian;
      region.is_far = region.pixels < least_pixels;
      const auto finer = store.stand_ins.finer(region.part());
      if (finer && !region.is_far) {
        cut.path.push_back(item_of(region.part()));
        self(self, finer);
        continue;
      }
      region.wants_pieces = region.pixels >= least_pixels * (region.has_finer() ? kTwoLevels : 1);
      add_shares(region, place, eye, store.geometry);
      cut.regions.push_back(std::move(region));
    }
  };
  if (store.stand_ins.top()) descend(descend, store.stand_ins.top());
  return cut;
}

}  // namespace ptm
