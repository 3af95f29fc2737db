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

/// Without `psnr`, SPIHT stops at the default, or at the size of a lossy source if that comes
/// first.
struct TextureOptions {
  TextureCodec codec = TextureCodec::automatic;
  std::optional<double> psnr;
};

struct CodedTexture {
  scene::TextureEntry entry;
  Bytes file;
};

/// What a viewer draws of a texture.
enum class Shown : uint8_t { nothing, colour, colour_and_alpha };

std::vector<Shown> shown_of(const Scene& scene);

CodedTexture encode_texture(const TextureSource& source, Shown shown, const TextureOptions& options,
                            Log& log);

}  // namespace ptm
