#pragma once

#include "lib/stream/geometry_store.h"
#include "lib/stream/texture_store.h"

namespace ptm {

/// What a client has downloaded of a scene, beyond its root and map.
struct Store {
  /// The supplier must have the map. `limit` bounds decoded pages, geometry and textures together.
  Store(Supplier& supplier, uint64_t limit)
      : map(*supplier.map()),
        cache(limit,
              [this](Item item) {
                item.kind == Item::Kind::texture ? textures.drop(item) : geometry.drop(item);
              }),
        geometry(supplier, cache),
        textures(supplier, cache) {}
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;

  const scene::Map& map;
  Cache cache;
  GeometryStore geometry;
  TextureStore textures;
};

}  // namespace ptm
