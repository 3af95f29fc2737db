#pragma once

#include "lib/transport/model_stream.h"
#include "lib/view/content.h"

namespace ptm {

/// A .ptmodel or .pmesh file, as far as it has come.
class ModelContent : public Content {
 public:
  ModelContent(const Location& location, SimulatedLink link, Pace pace, RenderOptions options);

  [[nodiscard]] std::optional<Opening> opening() const override { return opening_; }
  void look(const std::optional<Viewpoint>& view, glm::uvec2 picture) override;
  void poll() override;
  void wait(double seconds) override { show(stream_.wait(seconds)); }
  void settle() override { show(stream_.finish()); }
  FrameStats draw(const gl::Target& target) override;

 private:
  void show(const Refinement& refinement);

  ModelStream stream_;
  Pace pace_;
  RenderOptions options_;
  std::optional<Viewpoint> view_;
  glm::dvec3 origin_{0};
  std::optional<Opening> opening_;
  std::optional<Renderer> renderer_;
  PlacedMeshes meshes_;
};

}  // namespace ptm
