#pragma once

#include <future>

#include "formats/model/decode.h"
#include "formats/texture/texture.h"
#include "lib/stream/model_download.h"
#include "lib/view/content.h"

namespace ptm {

/// A .ptmodel or .pmesh file, as far as it has come.
class ModelContent : public Content {
 public:
  ModelContent(const Location& location, SimulatedLink link, Pace pace, RenderOptions options);

  [[nodiscard]] std::optional<Opening> opening() const override { return opening_; }
  void look(const std::optional<Viewpoint>& view, glm::uvec2 picture) override;
  void poll() override;
  void wait(double seconds) override;
  void settle() override;
  FrameStats draw(const gl::Target& target) override;

 private:
  /// What some more bytes have changed.
  struct Refinement {
    std::shared_ptr<const std::vector<Mesh>> meshes;
    std::map<uint32_t, MipChain> textures;
  };

  Refinement decode(ByteSpan bytes, bool are_last);
  void show(const Refinement& refinement);
  void catch_up();

  ModelDownload download_;
  Pace pace_;
  RenderOptions options_;
  std::optional<Viewpoint> view_;
  glm::dvec3 origin_{0};
  std::optional<Opening> opening_;
  std::optional<Renderer> renderer_;
  PlacedMeshes meshes_;

  // These belong to `decoding_` while that runs.
  model::Decoder decoder_;
  uint32_t shown_triangles_ = 0;
  std::map<uint32_t, uint64_t> shown_progress_;
  std::future<Refinement> decoding_;
};

}  // namespace ptm
