#pragma once

#include "lib/impostor/shot.h"

namespace ptm::impostor {

struct CodedTile {
  Tile tile;
  Image rgb;  ///< Before coding.
};

/// Codes the colour under the leaves, each tile to about that quality.
std::vector<CodedTile> code_colour(const Shot& shot, std::span<const Leaf> leaves, double psnr);

}  // namespace ptm::impostor
