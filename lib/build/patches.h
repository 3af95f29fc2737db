#pragma once
// Cutting an atlas into rectangles, each with the texels of some triangles.

#include "formats/common/mesh.h"

namespace ptm {

/// About the longest side of a patch, and the side of a sheet.
inline constexpr int kSheetSide = 2048;
/// Patches move by multiples of this many texels.
inline constexpr int kPatchStep = 8;

/// How a mesh samples its atlas.
struct AtlasUse {
  const Mesh* mesh = nullptr;
  uint8_t uv_set = 0;
  glm::ivec2 size{0};  ///< Of the material's largest texture, whose texels are the unit.
  int coarsest = 1;    ///< How many of those a texel of its smallest spans.
};

struct Patch {
  [[nodiscard]] double area() const { return static_cast<double>(size.x) * size.y; }

  glm::ivec2 from{0};  ///< In the atlas, whose edge it may cross.
  glm::ivec2 to{0};    ///< In its sheet.
  glm::ivec2 size{0};
  /// All of those are multiples of this, so that the first mip levels stay as they were.
  int alignment = 0;
  glm::vec3 centre{0};  ///< In the scene.
  std::vector<uint32_t> triangles;
};

/// One for each chart, with a margin; or several for a chart that is large or hollow.
std::vector<Patch> patches_of(const AtlasUse& use);

/// Sets their places, and returns the size of the sheet.
glm::ivec2 pack_patches(std::vector<Patch>& patches);

}  // namespace ptm
