#include "lib/pipeline/scene_textures.h"

#include "formats/ptm/encode.h"
#include "formats/ptm/header.h"
#include "lib/base/parallel.h"
#include "lib/image/read.h"
#include "lib/pipeline/rules.h"

namespace ptm {
namespace {

/// Enough for a surface's colour and its broadest pattern.
constexpr uint32_t kPreviewSide = 8;

Bytes preview_of(ByteSpan file) {
  const lossless::Header header = lossless::whole_header(file);
  uint32_t level = 0;
  while (header.shape.level(level).pixel_count() > size_t{kPreviewSide} * kPreviewSide) ++level;
  return to_bytes(file.first(header.levels[level].range.end));
}

}  // namespace

std::vector<CodedTexture> encode_textures(const Scene& scene, Log& log) {
  std::vector<CodedTexture> coded(scene.textures.size());
  Progress progress(log, "textures", coded.size());
  parallel_for(coded.size(), [&](size_t i) {
    Image image = decode_image(scene.textures[i].file, scene.textures[i].path, log);
    coded[i] = {image.shape, lossless::encode(std::move(image), {}, parallel_for), kPtmEnding};
    progress.step();
  });
  for (const uint32_t drawn : drawn_textures(scene.materials))
    coded[drawn].preview = preview_of(coded[drawn].file);
  return coded;
}

}  // namespace ptm
