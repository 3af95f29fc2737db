#include "lib/client/priorities.h"

#include <algorithm>

namespace ptm {
namespace {

constexpr double kRankOnTheCourse = 1000;
constexpr double kRankAround = 4;
constexpr double kRankOfDetails = 1;
/// A byte of a file gives many of an image.
constexpr double kRankOfBytes = 16;

}  // namespace

Priorities::Texture& Priorities::texture(uint32_t index, const Store& store) {
  Texture& entry = textures[index];
  entry.fetching.resize(store.textures[index].total());
  entry.keeping.resize(store.textures[index].total());
  return entry;
}

std::vector<double>& Priorities::details(uint32_t piece, const Store& store) {
  std::vector<double>& entry = pieces[piece];
  entry.resize(store.geometry.piece(piece)->piece.levels.size());
  return entry;
}

Ranks ranks_of(const Priorities& priorities, const VisibleSet& visible, const Store& store) {
  Ranks ranks;
  const auto rank_place = [&](const Place& place, const LodCut& cut, double rank) {
    raise_to(ranks[{Item::Kind::page, place.district}], rank);
    for (const GeometryStore::Need& need : store.geometry.needs(place, cut.near_cells()))
      raise_to(ranks[{Item::Kind::base, need.entry->piece}], rank);
  };
  for (const Place& place : visible.around[0])
    rank_place(place, visible.waypoints.front().cut, kRankAround);
  for (const Waypoint& waypoint : visible.waypoints) {
    const bool is_present = &waypoint == visible.waypoints.data();
    rank_place(waypoint.place, waypoint.cut, is_present ? kVital : kRankOnTheCourse);
    // Those that nothing is drawn of are kept only as long as there is room.
    if (std::ranges::none_of(waypoint.cut.regions, &Region::is_shown)) continue;
    for (const Item item : waypoint.cut.path)
      raise_to(ranks[item], is_present ? kVital : kRankOnTheCourse);
  }
  for (const auto& [item, stand_in] : priorities.stand_ins) raise_to(ranks[item], kRankOnTheCourse);
  for (const auto& [piece, worths] : priorities.pieces)
    ranks[{Item::Kind::details, piece}] = kRankOfDetails;
  for (const auto& [index, texture] : priorities.textures) {
    for (uint32_t level = 0; level < texture.keeping.size(); ++level) {
      ranks[{Item::Kind::texture, index, level}] = kRankOfBytes * texture.keeping[level];
      ranks[{Item::Kind::image, index, level}] = texture.keeping[level];
    }
  }
  return ranks;
}

}  // namespace ptm
