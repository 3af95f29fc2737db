#pragma once

#include "lib/view/content.h"

namespace ptm {

struct WholeScene {
  glm::dvec3 origin{0};
  Viewpoint start;
  std::vector<PlacedMeshes> meshes;
  std::vector<Material> materials;
  size_t texture_count = 0;
  std::function<Image(size_t)> texture;  ///< Called from several threads, for those that are drawn.
};

/// Everything loaded, with no PVS and no budget.
class WholeContent : public Content {
 public:
  WholeContent(WholeScene scene, Lighting lighting);

  [[nodiscard]] std::optional<Opening> opening() const override { return opening_; }
  void look(const std::optional<Viewpoint>& view, glm::uvec2 picture) override;
  FrameStats draw(const gl::Target& target) override;

 private:
  void upload_textures(const WholeScene& scene);

  glm::dvec3 origin_;
  Opening opening_;
  Renderer renderer_;
  std::vector<PlacedMeshes> meshes_;
  Viewpoint view_;
};

}  // namespace ptm
