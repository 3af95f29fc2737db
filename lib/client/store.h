#pragma once

#include "lib/client/geometry_store.h"
#include "lib/client/stand_in_store.h"
#include "lib/client/texture_store.h"

namespace ptm {

/// What a client has downloaded of a scene, beyond its root and map.
struct Store {
  /// The fetcher must have the map. `limit` bounds all that it keeps.
  Store(SceneFetcher& fetcher, uint64_t limit, Maps streamed = Maps::all)
      : map(*fetcher.map()),
        maps(streamed),
        cache(limit, [this](Item item) { drop(item); }),
        stand_ins(fetcher, cache),
        geometry(fetcher, cache),
        textures(fetcher, cache) {}
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;

  /// Changes whenever the priorities may have.
  [[nodiscard]] uint64_t revision() const {
    return stand_ins.revision() + geometry.revision() + textures.revision();
  }

  /// Calls `visit(use)` for each of the material's textures that it streams.
  template <class Visit>
  void for_each_texture(uint32_t material, const Visit& visit) const {
    ptm::for_each_texture(map.materials[material], maps, visit);
  }

  const scene::Map& map;
  Maps maps;
  Cache cache;
  StandInStore stand_ins;
  GeometryStore geometry;
  TextureStore textures;

 private:
  void drop(Item item) {
    if (item.kind == Item::Kind::stand_in) return stand_ins.drop(item);
    item.kind >= Item::Kind::texture ? textures.drop(item) : geometry.drop(item);
  }
};

}  // namespace ptm
