#pragma once

#include "formats/scene/catalogue.h"
#include "formats/spiht/encode.h"
#include "lib/asset/scene.h"
#include "lib/base/log.h"

namespace ptm {

enum class TextureCodec : uint8_t {
  automatic,  ///< PTM for a lossless source, and SPIHT for a lossy one.
  ptm,
  spiht,
};

/// SPIHT stops at `psnr`, or at the size of a lossy source if that comes first.
struct TextureOptions {
  TextureCodec codec = TextureCodec::automatic;
  double psnr = spiht::kDefaultPsnr;
};

struct CodedTexture {
  scene::TextureEntry entry;
  Bytes file;
};

std::vector<CodedTexture> encode_textures(const Scene& scene, const TextureOptions& options,
                                          Log& log);

}  // namespace ptm
