#include "lib/client/priorities.h"

namespace ptm {
namespace {

constexpr double kRankOnTheCourse = 1000;
constexpr double kRankAround = 4;
constexpr double kRankOfDetails = 1;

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
  const auto rank_place = [&](const Place& place, double rank) {
    raise_to(ranks[{Item::Kind::page, place.district}], rank);
    for (const GeometryStore::Need& need : store.geometry.needs(place))
      raise_to(ranks[{Item::Kind::base, need.entry->piece}], rank);
  };
  for (const Place& place : visible.around[0]) rank_place(place, kRankAround);
  for (const Waypoint& waypoint : visible.waypoints)
    rank_place(waypoint.place, &waypoint == visible.waypoints.data() ? kVital : kRankOnTheCourse);
  for (const auto& [piece, worths] : priorities.pieces)
    ranks[{Item::Kind::details, piece}] = kRankOfDetails;
  for (const auto& [index, texture] : priorities.textures) {
    for (uint32_t level = 0; level < texture.keeping.size(); ++level)
      ranks[{Item::Kind::texture, index, level}] = texture.keeping[level];
  }
  return ranks;
}

}  // namespace ptm
