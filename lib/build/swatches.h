#pragma once

#include "formats/texture/texture.h"
#include "lib/asset/scene.h"
#include "lib/base/log.h"

namespace ptm {

/// Small copies of a scene's colour maps, which tell the colour of a stretch of its surface.
class Swatches {
 public:
  /// The scene must outlive it.
  Swatches(const Scene& scene, Log& log);

  /// Linear, without light. Alpha is how much it hides of what is behind it.
  [[nodiscard]] glm::vec4 colour_of(uint32_t material, const std::array<Vertex, 3>& corners) const;

 private:
  [[nodiscard]] glm::vec4 sample(const TextureUse& use, const std::array<Vertex, 3>& corners) const;

  std::span<const Material> materials_;
  std::vector<MipChain> chains_;  ///< RGBA.
  std::array<float, UINT8_MAX + 1> linear_{};
};

}  // namespace ptm
