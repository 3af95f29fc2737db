#pragma once

#include "lib/simplify/neighbourhood.h"

namespace ptm {

/// Picks the collapses of a round so that any of them can be undone without the others: they share
/// no triangle or parent, and even all together leave no vertex bare.
class Claims {
 public:
  explicit Claims(const ShrinkingMesh& mesh)
      : mesh_(mesh), claims_(mesh.surface.positions.size()) {}

  void begin_round() { ++round_; }
  /// False if an earlier collapse of this round is in the way.
  bool claim(uint32_t child, uint32_t parent);

 private:
  struct Claim {
    uint32_t round = 0;             ///< It is a child or a child's neighbour in this one.
    uint32_t child = pmesh::kNone;  ///< Which merges into it then.
    uint32_t lost = 0;              ///< How many of its triangles may go then.
  };

  [[nodiscard]] Claim current(uint32_t vertex) const {
    return claims_[vertex].round == round_ ? claims_[vertex] : Claim();
  }
  [[nodiscard]] uint32_t triangles_with(uint32_t vertex, uint32_t second, uint32_t third) const;
  [[nodiscard]] bool can_lose(uint32_t vertex, uint32_t triangles) const {
    return current(vertex).lost + triangles < mesh_.star(vertex).size();
  }

  const ShrinkingMesh& mesh_;
  std::vector<Claim> claims_;
  uint32_t round_ = 0;
};

}  // namespace ptm
