#pragma once
// The impostors that a client and its server both keep.

#include "formats/impostor/update.h"

namespace ptm::impostor {

struct Impostor {
  Reference reference;
  std::vector<Leaf> leaves;
  std::vector<Tile> tiles;

  [[nodiscard]] Region bounds() const;
};

/// By the number of the update that brought each.
using Database = std::map<uint32_t, Impostor>;

/// Throws "corrupt" if it does not fit the database, or leaves more triangles than the budget.
void apply(const Update& update, uint32_t triangle_budget, Database& database);

/// Keeps those whose flag is not set.
void drop_leaves(const std::vector<bool>& dropped, std::vector<Leaf>& leaves);

size_t leaf_count(const Database& database);

/// As RGB, with the bottom row first.
Image decode_tile(const Tile& tile);

}  // namespace ptm::impostor
