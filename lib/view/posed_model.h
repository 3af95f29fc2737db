#pragma once

#include "formats/model/description.h"
#include "lib/geometry/poser.h"
#include "lib/view/content.h"

namespace ptm {

/// Draws a document in one of its variants, at rest or during a clip.
class PosedModel {
 public:
  /// Takes the origin, bounds, viewpoints and materials of `description`. Throws if the options
  /// name a clip or variant that the graph lacks.
  PosedModel(gltf::Graph graph, const model::Description& description,
             const ContentOptions& options);
  PosedModel(const PosedModel&) = delete;
  PosedModel& operator=(const PosedModel&) = delete;
  ~PosedModel() = default;

  [[nodiscard]] const Opening& opening() const { return opening_; }
  Renderer& renderer() { return renderer_; }

  void set_data(gltf::Accessors accessors);
  /// A clip starts over when it has ended. Until its data has come, the model is at rest.
  FrameStats draw(const gl::Target& target, const std::optional<Viewpoint>& view, double time);

 private:
  gltf::Graph graph_;
  std::optional<uint32_t> clip_;
  std::optional<uint32_t> variant_;
  glm::dvec3 origin_;
  Opening opening_;
  Renderer renderer_;
  std::optional<Poser> poser_;
  std::vector<PlacedMeshes> meshes_;
};

/// A source file, whole, in a clip or variant.
std::unique_ptr<Content> posed_source(const fs::path& path, const ContentOptions& options,
                                      Log& log);

}  // namespace ptm
