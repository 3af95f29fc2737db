#pragma once
// Codes a model's textures, with bytes only for what shows of them.

#include "lib/asset/texture_usage.h"
#include "lib/pack/pack.h"

namespace ptm {

/// Decodes a texture each time that it is needed, since all might not fit in memory.
class ModelTextures {
 public:
  /// Takes the model's textures.
  ModelTextures(Model& model, const PackOptions& options);

  [[nodiscard]] const std::vector<TextureSource>& sources() const { return sources_; }
  [[nodiscard]] TextureSample sample(size_t texture, Log& log) const;
  [[nodiscard]] RatedTexture encode(size_t texture, const Exposure& exposure) const;

 private:
  const PackOptions& options_;
  std::optional<TextureUsage> usage_;  ///< Unless all texels are to be kept.
  std::vector<TextureSource> sources_;
};

}  // namespace ptm
