#include "lib/stream/policy.h"

namespace ptm {
namespace {

/// Gives all that a place lacks about that worth, and a little more to what covers much for its
/// size.
void appraise_place(Appraisal& appraisal, const Place& place, const Camera* camera, double worth,
                    const Store& store) {
  if (store.geometry.page(place.district) == nullptr)
    raise_to(appraisal.pages[place.district], worth);
  for (const auto [entry, share] : store.geometry.missing(place, camera))
    raise_to(appraisal.base(*entry).worth,
             worth * (1 + (share / static_cast<double>(entry->base.size()))));
}

/// The course comes before all textures, and the nearer the sooner.
Appraisal appraise_places(const Outlook& outlook, double worth_around, const Store& store) {
  constexpr double kSoonSeconds = 1;
  Appraisal appraisal;
  for (double worth = 1e30; const Stop& stop : outlook.stops) {
    const bool is_likely = !stop.is_through_a_wall && stop.seconds <= kSoonSeconds;
    appraise_place(appraisal, stop.place, &stop.camera, is_likely ? worth /= 2 : worth_around,
                   store);
  }
  for (const Place& place : outlook.around[0])
    appraise_place(appraisal, place, nullptr, worth_around, store);
  return appraisal;
}

/// Raises each level's worth to `worth_of(pixels off)`.
template <class WorthOf>
void appraise_details(Appraisal& appraisal, const Sight& sight, const Outlook& outlook,
                      const Store& store, const WorthOf& worth_of) {
  const std::vector<scene::MeshLevel>& levels = store.geometry.piece(sight.piece)->piece.levels;
  for (size_t i = 1; i < levels.size(); ++i)
    raise_to(appraisal.details(sight.piece, store)[i],
             worth_of(pixels_off(sight, levels[i], outlook, store)));
}

}  // namespace

/// The paper asks for every next level at once, and the short ones are answered first. Its cells
/// come whole, before any texture; here, the details that do not show come last.
Appraisal appraise_as_the_paper(const Outlook& outlook, const Store& store) {
  constexpr double kPixelsThatShow = 0.25;
  // That of a level with 1024 texels a side.
  constexpr double kUrgencyAround = 0x1p-10;
  constexpr double kLast = 1e-12;
  constexpr double kOutOfView = 1.0 / 16;
  constexpr double kUsualLevel = 9;
  Appraisal appraisal = appraise_places(outlook, kUrgencyAround, store);
  const Stop& here = outlook.stops.front();
  for (const Sight& sight : here.sights) {
    const bool in_view = here.camera.may_see(sight.bounds);
    appraise_details(appraisal, sight, outlook, store, [&](double pixels) {
      return in_view && pixels > kPixelsThatShow ? pixels : pixels * kLast;
    });
    for_each_drawn(store.map.materials[sight.material], [&](const TextureUse& use, TextureRole) {
      Appraisal::Texture& texture = appraisal.texture(use.texture, store);
      for (size_t i = 0; i < texture.keeping.size(); ++i) {
        const double smallness = std::exp2(-static_cast<double>(i));
        raise_to(texture.fetching[i], in_view ? smallness : 0);
        raise_to(texture.keeping[i],
                 smallness * std::exp2(kUsualLevel) * (in_view ? 1 : kOutOfView));
      }
    });
  }
  return appraisal;
}

/// A worth is how many times too coarse something is. What is not yet in view counts for less.
Appraisal appraise_by_distance(const Outlook& outlook, const Store& store) {
  constexpr double kMostMagnified = -1;
  constexpr double kUnseen = 0.125;
  constexpr double kOnTheCourse = 0.5;
  constexpr double kPixelWorth = 32;
  constexpr double kUrgencyAround = 0.25;
  Appraisal appraisal = appraise_places(outlook, kUrgencyAround, store);
  for (const Stop& stop : outlook.stops) {
    if (stop.is_through_a_wall) break;
    for (const Sight& sight : stop.sights) {
      const double weight =
          (stop.camera.may_see(sight.bounds) ? 1 : kUnseen) * (stop.seconds > 0 ? kOnTheCourse : 1);
      appraise_details(appraisal, sight, outlook, store,
                       [&](double pixels) { return weight * kPixelWorth * pixels; });
      for_each_drawn(store.map.materials[sight.material], [&](const TextureUse& use, TextureRole) {
        Appraisal::Texture& texture = appraisal.texture(use.texture, store);
        double worth = weight * std::exp2(-std::max(kMostMagnified,
                                                    mip_for(sight.footprint, use, outlook, store)));
        for (size_t i = texture.fetching.size(); i-- > 0;)
          raise_to(texture.fetching[i], worth *= 2);
      });
    }
  }
  for (auto& [index, texture] : appraisal.textures) texture.keeping = texture.fetching;
  return appraisal;
}

}  // namespace ptm
