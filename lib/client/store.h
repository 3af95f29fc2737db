#pragma once

#include "lib/client/geometry_store.h"
#include "lib/client/texture_store.h"

namespace ptm {

/// Which of a material's textures a client streams.
enum class Maps : uint8_t { colours, all };

/// What a client has downloaded of a scene, beyond its root and map.
struct Store {
  /// The fetcher must have the map. `limit` bounds decoded pages, geometry and textures together.
  Store(SceneFetcher& fetcher, uint64_t limit, Maps streamed = Maps::colours)
      : map(*fetcher.map()),
        maps(streamed),
        cache(limit,
              [this](Item item) {
                item.kind == Item::Kind::texture ? textures.drop(item) : geometry.drop(item);
              }),
        geometry(fetcher, cache),
        textures(fetcher, cache) {}
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;

  /// Changes whenever the priorities may have.
  [[nodiscard]] uint64_t revision() const { return geometry.revision() + textures.revision(); }

  const scene::Map& map;
  Maps maps;
  Cache cache;
  GeometryStore geometry;
  TextureStore textures;
};

}  // namespace ptm
