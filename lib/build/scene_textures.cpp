#include "lib/build/scene_textures.h"

#include "formats/ptm/encode.h"
#include "formats/scene/root.h"
#include "lib/base/parallel.h"
#include "lib/batch/rules.h"
#include "lib/build/texture_gains.h"
#include "lib/image/read.h"

namespace ptm {

std::vector<Shown> shown_of(const Scene& scene) {
  std::vector<Shown> shown(scene.textures.size(), Shown::nothing);
  for (const Material& material : scene.materials) {
    for_each_texture(material, [&](const TextureUse& use) {
      shown[use.texture] = std::max(shown[use.texture], Shown::colour);
    });
    const auto& base = material.texture(TextureRole::base_color);
    if (base && material.alpha_mode != AlphaMode::opaque)
      shown[base->texture] = Shown::colour_and_alpha;
  }
  return shown;
}

CodedTexture encode_texture(const TextureSource& source, Shown shown, const TextureOptions& options,
                            Log& log) {
  const Image image = decode_image(source.file, source.path, log);
  const bool is_lossy = is_lossy_image(source.file);
  const bool lossless =
      options.codec == TextureCodec::ptm || (options.codec == TextureCodec::automatic && !is_lossy);
  spiht::EncodeOptions limits{.psnr = options.psnr.value_or(spiht::kDefaultPsnr)};
  if (is_lossy && !options.psnr) limits.size = source.file.size();
  CodedTexture coded{.file = lossless ? lossless::encode(image, {}, parallel_for)
                                      : spiht::encode(image, limits).file};
  coded.entry = {source.name,
                 scene::file_name_for(coded.file, lossless ? kPtmEnding : kSpihtEnding),
                 image.shape, lossless};
  if (shown == Shown::nothing) return coded;
  const MipChain truth = mip_chain(image);
  coded.entry.mean = mean_colour(truth);
  coded.entry.levels = measure_levels(coded.file, truth, shown == Shown::colour_and_alpha);
  return coded;
}

}  // namespace ptm
