#pragma once

#include "lib/impostor/client.h"
#include "lib/impostor/painter.h"
#include "lib/view/content.h"

namespace ptm {

/// The impostors that a server has sent so far.
class ImpostorContent : public Content {
 public:
  ImpostorContent(const Location& root, const ContentOptions& options, Pace pace);

  [[nodiscard]] std::optional<Opening> opening() const override;
  void look(const std::optional<Viewpoint>& view, glm::uvec2 picture) override;
  void poll() override { client_.poll(); }
  void wait(double seconds) override { client_.wait(seconds); }
  void settle() override { client_.settle(); }
  FrameStats draw(const gl::Target& target) override;

 private:
  void upload_changes();

  Lighting lighting_;
  bool shows_holes_;
  uint32_t triangle_budget_;
  std::optional<Viewpoint> view_;
  impostor::Client client_;
  impostor::Uploads uploads_;
  impostor::Painter painter_;
};

}  // namespace ptm
