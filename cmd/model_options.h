#pragma once
// Options that the tools for models share.

#include "cmd/scene_options.h"
#include "cmd/spiht_options.h"
#include "lib/pack/pack.h"

namespace ptm::cli {

inline void add_options(Tool& tool, MeshOptions& options) {
  tool.option("--position-bits", options.position_bits, integer(1, pmesh::kMaxPositionBits),
              "Bits along the model's longest side (default: 14, or more beside large textures)");
  tool.option("--uv-bits", options.uv_bits, integer(1, pmesh::kMaxUvBits),
              "Bits across a texture (default: by its size, at least 12)");
  tool.option("--normal-bits", options.normal_bits,
              integer(pmesh::kMinNormalBits, pmesh::kMaxNormalBits),
              "Bits for each of a normal's two numbers (default: 10, or likewise more)");
  add_options(tool, options.import);
}

inline void add_options(Tool& tool, MeasureOptions& options) {
  tool.option(
      "--measure", options.kind,
      one_of<MeasureKind>({{"picture", MeasureKind::picture}, {"paper", MeasureKind::paper}}),
      "Judge by rendered pictures (the default), or by the paper's equations");
  tool.option("--views", options.views.count, integer(1, 256),
              "Directions to render from (default: 12)");
  tool.option("--seed", options.views.seed, integer(0, UINT32_MAX),
              "Use another set of directions");
}

}  // namespace ptm::cli
