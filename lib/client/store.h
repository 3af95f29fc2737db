#pragma once

#include "lib/client/geometry_store.h"
#include "lib/client/texture_store.h"

namespace ptm {

/// What a client has downloaded of a scene, beyond its root and map.
struct Store {
  /// The fetcher must have the map. `limit` bounds decoded pages, geometry and textures together.
  Store(SceneFetcher& fetcher, uint64_t limit)
      : map(*fetcher.map()),
        cache(limit,
              [this](Item item) {
                item.kind == Item::Kind::texture ? textures.drop(item) : geometry.drop(item);
              }),
        geometry(fetcher, cache),
        textures(fetcher, cache) {}
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;

  const scene::Map& map;
  Cache cache;
  GeometryStore geometry;
  TextureStore textures;
};

}  // namespace ptm
