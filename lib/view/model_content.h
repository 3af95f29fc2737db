#pragma once

#include "lib/transport/model_stream.h"
#include "lib/view/posed_model.h"

namespace ptm {

/// A .ptmodel or .pmesh file, as far as it has come.
class ModelContent : public Content {
 public:
  ModelContent(const Location& location, SimulatedLink link, Pace pace, ContentOptions options);

  [[nodiscard]] std::optional<Opening> opening() const override {
    return model_ ? std::optional(model_->opening()) : std::nullopt;
  }
  void look(const std::optional<Viewpoint>& view, glm::uvec2 picture) override;
  void poll() override;
  void wait(double seconds) override { show(stream_.wait(seconds)); }
  void settle() override { show(stream_.finish()); }
  void play(double time) override { time_ = time; }
  FrameStats draw(const gl::Target& target) override;

 private:
  void show(const Refinement& refinement);

  ModelStream stream_;
  Pace pace_;
  ContentOptions options_;
  std::optional<Viewpoint> view_;
  double time_ = 0;
  std::optional<PosedModel> model_;
};

}  // namespace ptm
