#pragma once

#include "lib/view/content.h"

namespace ptm {

/// A scene folder, as its client has it so far.
class StreamedContent : public Content {
 public:
  StreamedContent(const Location& root, const ContentOptions& options, Pace pace, Log& log);

  [[nodiscard]] std::optional<Opening> opening() const override;
  void look(const std::optional<Viewpoint>& view, double aspect) override;
  void poll() override { client_.step(client_.loader().clock()); }
  void wait(double seconds) override { client_.run_until(client_.now() + seconds); }
  void settle() override { client_.settle(); }
  FrameStats draw(const gl::Target& target) override;

 private:
  void upload_textures(Renderer& renderer);
  std::vector<const GpuMeshes*> upload_cells();

  Client client_;
  Lighting lighting_;
  std::optional<Viewpoint> view_;
  double aspect_ = 1;
  std::optional<Renderer> renderer_;
  std::vector<size_t> uploaded_levels_;
  std::map<uint32_t, GpuMeshes> uploaded_cells_;
};

}  // namespace ptm
