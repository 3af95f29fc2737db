#include "lib/client/policy.h"

namespace ptm {
namespace {

/// Gives all that a place lacks about that worth, and a little more to what covers much for its
/// size.
void prioritise_place(Priorities& priorities, const Place& place, const Camera* camera,
                      double worth, const Store& store) {
  if (store.geometry.page(place.district) == nullptr)
    raise_to(priorities.pages[place.district], worth);
  for (const auto [entry, share] :
       store.geometry.missing(place, camera != nullptr ? store.geometry.weigh_by_district(*camera)
                                                       : GeometryStore::Weigh()))
    raise_to(priorities.base(*entry).worth,
             worth * (1 + (share / static_cast<double>(entry->base.size()))));
}

/// The course comes before all textures, and the nearer the sooner.
Priorities prioritise_places(const VisibleSet& visible, double worth_around, const Store& store) {
  constexpr double kSoonSeconds = 1;
  Priorities priorities;
  for (double worth = 1e30; const Waypoint& waypoint : visible.waypoints) {
    const bool is_likely = !waypoint.is_through_a_wall && waypoint.seconds <= kSoonSeconds;
    prioritise_place(priorities, waypoint.place, &waypoint.camera,
                     is_likely ? worth /= 2 : worth_around, store);
  }
  for (const Place& place : visible.around[0])
    prioritise_place(priorities, place, nullptr, worth_around, store);
  return priorities;
}

/// Raises each level's worth to `worth_of(pixels off)`.
template <class WorthOf>
void prioritise_details(Priorities& priorities, const VisibleMesh& mesh, const VisibleSet& visible,
                        const Store& store, const WorthOf& worth_of) {
  const std::vector<scene::MeshLevel>& levels = store.geometry.piece(mesh.piece)->piece.levels;
  for (size_t i = 1; i < levels.size(); ++i)
    raise_to(priorities.details(mesh.piece, store)[i],
             worth_of(pixels_off(mesh, levels[i], visible, store)));
}

}  // namespace

/// The paper asks for every next level at once, and the short ones are answered first. Its cells
/// come whole, before any texture; here, the details that do not show come last.
Priorities prioritise_as_the_paper(const VisibleSet& visible, const Store& store) {
  constexpr double kPixelsThatShow = 0.25;
  // That of a level with 1024 texels a side.
  constexpr double kUrgencyAround = 0x1p-10;
  constexpr double kLast = 1e-12;
  constexpr double kOutOfView = 1.0 / 16;
  constexpr double kUsualLevel = 9;
  Priorities priorities = prioritise_places(visible, kUrgencyAround, store);
  const Waypoint& here = visible.waypoints.front();
  for (const VisibleMesh& mesh : here.meshes) {
    const bool in_view = here.camera.may_see(mesh.bounds);
    prioritise_details(priorities, mesh, visible, store, [&](double pixels) {
      return in_view && pixels > kPixelsThatShow ? pixels : pixels * kLast;
    });
    store.for_each_texture(mesh.material, [&](const TextureUse& use) {
      if (!priorities.has_levels(use.texture, store)) return;
      Priorities::Texture& texture = priorities.texture(use.texture, store);
      for (size_t i = 0; i < texture.keeping.size(); ++i) {
        const double smallness = std::exp2(-static_cast<double>(i));
        raise_to(texture.fetching[i], in_view ? smallness : 0);
        raise_to(texture.keeping[i],
                 smallness * std::exp2(kUsualLevel) * (in_view ? 1 : kOutOfView));
      }
    });
  }
  return priorities;
}

/// A worth is how many times too coarse something is. What is not yet in view counts for less.
Priorities prioritise_by_distance(const VisibleSet& visible, const Store& store) {
  constexpr double kMostMagnified = -1;
  constexpr double kUnseen = 0.125;
  constexpr double kOnTheCourse = 0.5;
  constexpr double kPixelWorth = 32;
  constexpr double kUrgencyAround = 0.25;
  Priorities priorities = prioritise_places(visible, kUrgencyAround, store);
  for (const Waypoint& waypoint : visible.waypoints) {
    if (waypoint.is_through_a_wall) break;
    for (const VisibleMesh& mesh : waypoint.meshes) {
      const double weight = (waypoint.camera.may_see(mesh.bounds) ? 1 : kUnseen) *
                            (waypoint.seconds > 0 ? kOnTheCourse : 1);
      prioritise_details(priorities, mesh, visible, store,
                         [&](double pixels) { return weight * kPixelWorth * pixels; });
      store.for_each_texture(mesh.material, [&](const TextureUse& use) {
        if (!priorities.has_levels(use.texture, store)) return;
        Priorities::Texture& texture = priorities.texture(use.texture, store);
        double worth = weight * std::exp2(-std::max(kMostMagnified,
                                                    mip_for(mesh.footprint, use, visible, store)));
        for (size_t i = texture.fetching.size(); i-- > 0;)
          raise_to(texture.fetching[i], worth *= 2);
      });
    }
  }
  for (auto& [index, texture] : priorities.textures) texture.keeping = texture.fetching;
  return priorities;
}

}  // namespace ptm
