#pragma once

#include "lib/render/whole_scene.h"
#include "lib/view/content.h"

namespace ptm {

/// Everything loaded, with no PVS and no budget.
class WholeContent : public Content {
 public:
  WholeContent(WholeScene scene, const RenderOptions& options)
      : scene_(std::move(scene), options), view_(scene_.opening().view) {}

  [[nodiscard]] std::optional<Opening> opening() const override { return scene_.opening(); }
  void look(const std::optional<Viewpoint>& view, glm::uvec2 /*picture*/) override {
    view_ = view.value_or(scene_.opening().view);
  }
  FrameStats draw(const gl::Target& target) override {
    return {.triangles = scene_.draw(target, view_),
            .texture_bytes = scene_.renderer().texture_bytes(),
            .solid = scene_.renderer().solid_stats()};
  }

 private:
  SceneRenderer scene_;
  Viewpoint view_;
};

}  // namespace ptm
