#pragma once

#include <functional>

#include "formats/scene/catalogue.h"
#include "formats/spiht/encode.h"
#include "lib/build/sheets.h"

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
  bool all_texels = false;

  /// Sheets have only the texels that triangles use.
  [[nodiscard]] bool may_cut_atlases() const { return !all_texels && codec != TextureCodec::ptm; }
};

struct CodedTexture {
  scene::TextureEntry entry;
  Bytes file;
};

/// What a viewer draws of a texture.
enum class Shown : uint8_t { nothing, colour, colour_and_alpha };

std::vector<Shown> shown_of(const Scene& scene);

/// Calls `job` for those textures: side by side, but for the very large ones.
void for_each_within_memory(std::span<const TextureSource> textures,
                            std::span<const uint32_t> which,
                            const std::function<void(uint32_t)>& job);

/// Codes one of a scene's source textures, or the sheets that take its place.
class TextureCoder {
 public:
  /// Decodes it. The arguments must outlive it.
  TextureCoder(const Scene& scene, const Sheets& sheets, uint32_t source, Shown shown,
               const TextureOptions& options, Log& log);

  /// From any thread.
  [[nodiscard]] CodedTexture encode(const Sheet& sheet) const;
  [[nodiscard]] CodedTexture encode_whole() &&;

 private:
  [[nodiscard]] CodedTexture encode(Image image, std::optional<UsedSamples> used,
                                    double share) const;

  const Scene& scene_;
  uint32_t source_;
  Shown shown_;
  Image image_;
  std::optional<spiht::EncodeOptions> lossy_;
  double detail_ = 0;  ///< Of all its sheets, which share its size by this.
};

}  // namespace ptm
