#pragma once

#include <functional>

#include "lib/render/renderer.h"

namespace ptm {

struct WholeScene {
  glm::dvec3 origin{0};
  Viewpoint start;
  std::vector<PlacedMeshes> meshes;
  std::vector<Material> materials;
  size_t texture_count = 0;
  std::function<Image(size_t)> texture;  ///< Called from several threads, for those that are drawn.
};

/// Has all of a scene in OpenGL, with no PVS and no budget.
class SceneRenderer {
 public:
  SceneRenderer(WholeScene scene, const RenderOptions& options);

  [[nodiscard]] const Opening& opening() const { return opening_; }
  [[nodiscard]] Camera camera(const Viewpoint& view, double aspect) const {
    return {view, origin_, aspect, opening_.size};
  }
  Renderer& renderer() { return renderer_; }

  /// Returns how many triangles that took.
  size_t draw(const gl::Target& target, const Viewpoint& view) {
    return renderer_.draw(target, camera(view, target.aspect()), meshes_);
  }

 private:
  void upload_textures(const WholeScene& scene, Maps maps);

  glm::dvec3 origin_;
  Opening opening_;
  Renderer renderer_;
  std::vector<PlacedMeshes> meshes_;
};

}  // namespace ptm
