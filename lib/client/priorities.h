#pragma once
// What each thing that a client might fetch or keep is worth to it.

#include "lib/client/visible_set.h"

namespace ptm {

inline void raise_to(double& worth, double least) { worth = std::max(worth, least); }

struct Priorities {
  /// All by level, from the smallest.
  struct Texture {
    std::vector<double> fetching;
    std::vector<double> keeping;  ///< Never rises. About 1 for a level that just shows.
  };
  struct Base {
    scene::PieceEntry entry;
    double worth = 0;
  };

  /// The finer one of a region.
  struct StandIn {
    Region region;
    double worth = 0;
  };

  /// Notes a texture that has none yet.
  bool has_levels(uint32_t texture, const Store& store) {
    if (store.textures[texture].total() == 0) uncatalogued.insert(texture);
    return store.textures[texture].total() > 0;
  }

  // These make the entry if there is none.
  Texture& texture(uint32_t index, const Store& store);
  Base& base(const scene::PieceEntry& entry) {
    return bases.try_emplace(entry.piece, Base{entry}).first->second;
  }
  std::vector<double>& details(uint32_t piece, const Store& store);

  std::map<uint32_t, Texture> textures;
  std::map<uint32_t, std::vector<double>> pieces;  ///< What fetching each level is worth.
  std::map<uint32_t, Base> bases;                  ///< Those that are missing, by piece.
  std::map<uint32_t, double> pages;                ///< Likewise, by district.
  std::map<Item, StandIn> stand_ins;               ///< Likewise.
  std::set<uint32_t> uncatalogued;                 ///< Textures whose levels are not known yet.
  bool is_by_the_byte = false;  ///< Whether urgency is worth over size, rather than worth.
};

/// For the cache.
Ranks ranks_of(const Priorities& priorities, const VisibleSet& visible, const Store& store);

}  // namespace ptm
