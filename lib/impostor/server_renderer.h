#pragma once

#include "formats/impostor/messages.h"
#include "lib/impostor/painter.h"
#include "lib/impostor/shot.h"
#include "lib/render/whole_scene.h"

namespace ptm::impostor {

/// The server's work in OpenGL, for one client after another. Each result lasts until the next.
class ServerRenderer {
 public:
  explicit ServerRenderer(WholeScene scene);

  [[nodiscard]] const Opening& opening() const { return scene_.opening(); }

  /// Draws the scene, and finds its depth edges (section 3.3 of the paper).
  const Shot& shoot(const Viewpoint& view, const Display& display);
  /// Draws the impostors as in the last shot, and compares them with it (section 3.2).
  const PixelMap<Finding>& inspect(const Uploads& uploads);

 private:
  struct Targets {
    explicit Targets(glm::uvec2 size);

    gl::Target scene;
    gl::Target edges;
    gl::Target findings;
  };

  void read_depths(double near);
  void find_edges();

  SceneRenderer scene_;
  Painter inspector_;
  gl::Object edge_program_;
  gl::Object no_vertices_;
  gl::Object plain_sampler_;
  std::optional<Targets> targets_;
  float usual_depth_ = 1;  ///< As the depth buffer has it.
  Shot shot_;
  PixelMap<Finding> findings_;
};

}  // namespace ptm::impostor
