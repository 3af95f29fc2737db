#include "lib/view/model_content.h"

namespace ptm {

ModelContent::ModelContent(const Location& location, SimulatedLink link, Pace pace,
                           RenderOptions options)
    : stream_(location, link, pace), pace_(pace), options_(std::move(options)) {}

void ModelContent::look(const std::optional<Viewpoint>& view, glm::uvec2 /*picture*/) {
  view_ = view;
}

void ModelContent::show(const Refinement& refinement) {
  if (refinement.description) {
    const model::Description& description = *refinement.description;
    const Box bounds = description.layout.bounds();
    origin_ = description.origin;
    opening_ = opening_for(
        description.viewpoints.empty() ? overview(bounds, origin_) : description.viewpoints.front(),
        origin_, bounds);
    renderer_.emplace(description.materials, description.textures.size(), options_);
  }
  if (refinement.meshes) meshes_ = {refinement.meshes};
  for (const auto& [texture, levels] : refinement.textures) renderer_->set_texture(texture, levels);
}

void ModelContent::poll() {
  if (pace_ == Pace::real) show(stream_.poll());
}

FrameStats ModelContent::draw(const gl::Target& target) {
  const ModelClient& client = stream_.client();
  FrameStats stats{.bytes = client.requests().bytes_received(),
                   .requests = client.requests().requests_answered(),
                   .quality = client.share()};
  if (!renderer_) {
    clear_picture(target, options_.lighting);
    return stats;
  }
  stats.triangles = renderer_->draw(
      target, Camera(view_.value_or(opening_->view), origin_, target.aspect(), opening_->size),
      {&meshes_, 1});
  stats.texture_bytes = renderer_->texture_bytes();
  stats.solid = renderer_->solid_stats();
  return stats;
}

}  // namespace ptm
