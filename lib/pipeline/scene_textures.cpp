#include "lib/pipeline/scene_textures.h"

#include "formats/ptm/encode.h"
#include "formats/texture/texture.h"
#include "lib/base/parallel.h"
#include "lib/image/read.h"
#include "lib/pipeline/rules.h"

namespace ptm {
namespace {

/// Enough for a surface's colour and its broadest pattern.
constexpr size_t kPreviewPixels = 64;

Bytes preview_of(ByteSpan file) {
  const TextureLayout layout = texture_layout(file);
  uint32_t level = 0;
  while (layout.shape.level(level).pixel_count() > kPreviewPixels) ++level;
  return to_bytes(file.first(layout.level_ends[level]));
}

CodedTexture encode_texture(const TextureSource& source, const TextureOptions& options, Log& log) {
  Image image = decode_image(source.file, source.path, log);
  const ImageShape shape = image.shape;
  const bool lossy = is_lossy_image(source.file);
  if (options.codec == TextureCodec::ptm || (options.codec == TextureCodec::automatic && !lossy)) {
    return {shape, lossless::encode(std::move(image), {}, parallel_for), kPtmEnding};
  }
  spiht::EncodeOptions limits{.psnr = options.psnr};
  if (lossy) limits.size = source.file.size();
  return {shape, spiht::encode(image, limits).file, kSpihtEnding};
}

}  // namespace

std::vector<CodedTexture> encode_textures(const Scene& scene, const TextureOptions& options,
                                          Log& log) {
  std::vector<CodedTexture> coded(scene.textures.size());
  Progress progress(log, "textures", coded.size());
  parallel_for(coded.size(), [&](size_t i) {
    coded[i] = encode_texture(scene.textures[i], options, log);
    progress.step();
  });
  for (const uint32_t drawn : drawn_textures(scene.materials))
    coded[drawn].preview = preview_of(coded[drawn].file);
  return coded;
}

}  // namespace ptm
