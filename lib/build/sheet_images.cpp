#include "lib/build/sheet_images.h"

#include "lib/asset/texel_mask.h"
#include "lib/base/error.h"
#include "lib/image/fill.h"

namespace ptm {
namespace {

/// How many of the sheet's units a texel of that texture spans.
int coarsening_of(const Image& atlas, const Sheet& sheet) {
  const glm::ivec2 size(atlas.shape.width, atlas.shape.height);
  const int factor = sheet.atlas.size.x / size.x;
  if (size * factor != sheet.atlas.size) throw Error("has changed since the build began");
  return factor;
}

}  // namespace

std::array<Wrap, 2> wrap_of(const Material& material, uint32_t texture) {
  std::array<Wrap, 2> wrap{};
  for_each_texture(material, [&](const TextureUse& use) {
    if (use.texture == texture) wrap = use.wrap;
  });
  return wrap;
}

void copy_texels(const Image& atlas, const std::array<Wrap, 2>& wrap, glm::ivec2 from,
                 glm::ivec2 size, Image& sheet, glm::ivec2 to) {
  const glm::ivec2 whole(atlas.shape.width, atlas.shape.height);
  for (int y = 0; y < size.y; ++y) {
    const auto row = static_cast<size_t>(wrapped_texel(from.y + y, whole.y, wrap[1]));
    for (int x = 0, count = 0; x < size.x; x += count) {
      const int column = from.x + x;
      count = column >= 0 && column < whole.x ? std::min(size.x - x, whole.x - column) : 1;
      std::memcpy(sheet.pixel(static_cast<size_t>(to.x) + static_cast<size_t>(x),
                              static_cast<size_t>(to.y) + static_cast<size_t>(y)),
                  atlas.pixel(static_cast<size_t>(wrapped_texel(column, whole.x, wrap[0])), row),
                  static_cast<size_t>(count) * atlas.shape.pixel_size());
    }
  }
}

UsedSamples texels_in_use(const Mesh& mesh, uint8_t uv_set, const ImageShape& shape) {
  TexelMask mask(shape, kSheetMargin);
  mask.add(mesh, {.uv_set = uv_set, .wrap = {Wrap::clamp, Wrap::clamp}});
  return {mask.take()};
}

SheetImage image_of(const Sheet& sheet, const Image& atlas, const std::array<Wrap, 2>& wrap) {
  const int factor = coarsening_of(atlas, sheet);
  const glm::uvec2 size = sheet.size / factor;
  SheetImage made{Image::blank({size.x, size.y, atlas.shape.channels, atlas.shape.bits})};
  for (const Patch& patch : sheet.patches)
    copy_texels(atlas, wrap, patch.from / factor, patch.size / factor, made.image,
                patch.to / factor);
  made.used = texels_in_use(sheet.mesh(), sheet.atlas.uv_set, made.image.shape);
  fill_unused(made.image, made.used.pixels);
  return made;
}

double detail_in(const Sheet& sheet, const Image& atlas) {
  constexpr int kStride = 8;
  const int factor = coarsening_of(atlas, sheet);
  const glm::ivec2 last(atlas.shape.width - 1, atlas.shape.height - 1);
  const auto level_at = [&](glm::ivec2 place) {
    const glm::uvec2 texel = glm::clamp(place, glm::ivec2(0), last);
    return 255.0 * atlas.sample(atlas.index(texel.x, texel.y, (atlas.shape.channels - 1) / 2)) /
           atlas.shape.max_value();
  };
  double bits = 0;
  for (const Patch& patch : sheet.patches) {
    for (int y = 0; y < patch.size.y; y += kStride) {
      for (int x = 0; x < patch.size.x; x += kStride) {
        const glm::ivec2 at = (patch.from + glm::ivec2(x, y) + (kStride / 2) - 1) / factor;
        const double ridge = level_at(at + 1) + level_at(at - 1) - (2 * level_at(at));
        constexpr double kNoise = 4;
        constexpr double kLeast = 0.02;
        bits += kLeast + std::log2(1 + (ridge * ridge / (kNoise * kNoise)));
      }
    }
  }
  return bits;
}

}  // namespace ptm
