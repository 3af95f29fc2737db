#include "lib/view/model_content.h"

namespace ptm {

ModelContent::ModelContent(const Location& location, SimulatedLink link, Pace pace,
                           ContentOptions options)
    : stream_(location, link, pace), pace_(pace), options_(std::move(options)) {}

void ModelContent::look(const std::optional<Viewpoint>& view, glm::uvec2 /*picture*/) {
  view_ = view;
}

void ModelContent::show(const Refinement& refinement) {
  if (refinement.description)
    model_.emplace(refinement.description->manifest->graph, *refinement.description, options_);
  if (!refinement.accessors.empty()) model_->set_data(refinement.accessors);
  for (const auto& [texture, levels] : refinement.textures)
    model_->renderer().set_texture(texture, levels);
}

void ModelContent::poll() {
  if (pace_ == Pace::real) show(stream_.poll());
}

FrameStats ModelContent::draw(const gl::Target& target) {
  if (!model_) clear_picture(target, options_.render.lighting);
  FrameStats stats = model_ ? model_->draw(target, view_, time_) : FrameStats();
  const ModelClient& client = stream_.client();
  stats.bytes = client.requests().bytes_received();
  stats.requests = client.requests().requests_answered();
  stats.quality = client.share();
  return stats;
}

}  // namespace ptm
