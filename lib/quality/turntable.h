#pragma once
// Pictures of a model from all around, without a display.

#include "formats/texture/texture.h"
#include "lib/quality/view_set.h"
#include "lib/render/context.h"
#include "lib/render/renderer.h"

namespace ptm {

/// Spread over a sphere, each with all of the box in the picture.
std::vector<Viewpoint> views_around(const Box& bounds, const ViewSet& set);

using Pictures = std::vector<Image>;

/// With samples from 0 to 1.
double mean_squared_error(const Pictures& a, const Pictures& b);

/// Has an OpenGL context of its own, so a thread has one at a time.
class Turntable {
 public:
  Turntable(const Box& bounds, const ViewSet& views);

  /// Forgets the textures.
  void set_materials(std::vector<Material> materials, size_t texture_count, Lighting lighting);
  void set_lighting(Lighting lighting) { renderer_->set_lighting(lighting); }
  void set_texture(size_t texture, const MipChain& levels) {
    renderer_->set_texture(texture, levels);
  }
  void set_meshes(std::vector<Mesh> meshes);
  Pictures shoot();
  /// For each pixel of those, in their order: see Renderer::draw_addresses().
  std::vector<glm::vec4> shoot_addresses();
  [[nodiscard]] uint32_t side() const { return target_.size().x; }

 private:
  HeadlessContext context_;
  gl::Target target_;
  std::vector<Camera> cameras_;
  std::optional<Renderer> renderer_;
  PlacedMeshes meshes_;
};

}  // namespace ptm
