#pragma once
// The texels of sheets.

#include "formats/common/used_samples.h"
#include "lib/build/sheets.h"

namespace ptm {

/// Filtering reads texels this far from a triangle.
inline constexpr double kSheetMargin = 2;

/// How the material samples one of its textures.
std::array<Wrap, 2> wrap_of(const Material& material, uint32_t texture);

/// Copies a rectangle, which may cross the atlas's edge.
void copy_texels(const Image& atlas, const std::array<Wrap, 2>& wrap, glm::ivec2 from,
                 glm::ivec2 size, Image& sheet, glm::ivec2 to);

/// Those that the mesh samples of a sheet of that shape.
UsedSamples texels_in_use(const Mesh& mesh, uint8_t uv_set, const ImageShape& shape);

struct SheetImage {
  Image image;
  UsedSamples used;  ///< These are the atlas's own, and the rest a smooth blend of them.
};

/// `atlas` is any of the textures of the sheet's source material, and `wrap` is how that samples
/// it.
SheetImage image_of(const Sheet& sheet, const Image& atlas, const std::array<Wrap, 2>& wrap);

/// About how many bits its patches of that atlas would take.
double detail_in(const Sheet& sheet, const Image& atlas);

}  // namespace ptm
