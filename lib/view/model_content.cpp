#include "lib/view/model_content.h"

#include "lib/base/parallel.h"

namespace ptm {

ModelContent::ModelContent(const Location& location, SimulatedLink link, Pace pace,
                           RenderOptions options)
    : download_(location, link, pace), pace_(pace), options_(std::move(options)) {}

void ModelContent::look(const std::optional<Viewpoint>& view, glm::uvec2 /*picture*/) {
  view_ = view;
}

ModelContent::Refinement ModelContent::decode(ByteSpan bytes, bool are_last) {
  decoder_.feed(bytes);
  if (decoder_.triangle_count() == 0) {
    if (are_last) throw_truncated("the file ends before its first triangles");
    return {};
  }
  Refinement refinement;
  if (std::exchange(shown_triangles_, decoder_.triangle_count()) != decoder_.triangle_count())
    refinement.meshes = std::make_shared<const std::vector<Mesh>>(decoder_.meshes());
  std::vector<uint32_t> changed;
  for (const uint32_t texture : drawn_textures(decoder_.reader().description()->materials)) {
    const uint64_t progress = decoder_.textures()[texture].progress();
    const auto [shown, is_first] = shown_progress_.try_emplace(texture, progress);
    if (std::exchange(shown->second, progress) == progress && !is_first) continue;
    changed.push_back(texture);
    refinement.textures[texture] = {};
  }
  parallel_for(changed.size(), [&](size_t i) {
    const PrefixDecoder& texture = decoder_.textures()[changed[i]];
    refinement.textures.at(changed[i]) = mip_chain(texture.image(texture.useful_level()));
  });
  return refinement;
}

void ModelContent::show(const Refinement& refinement) {
  if (refinement.meshes && !renderer_) {
    const model::Description& description = *decoder_.reader().description();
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

/// All that arrives during one decoding goes into the next, so a fast link causes no backlog.
void ModelContent::poll() {
  if (pace_ == Pace::simulated) return;
  download_.poll();
  if (decoding_.valid()) {
    if (decoding_.wait_for(Clock::duration::zero()) != std::future_status::ready) return;
    show(decoding_.get());
  }
  Bytes bytes = download_.take();
  // Without a renderer at the end, decode() has an error to report.
  if (bytes.empty() && (renderer_ || !download_.is_done())) return;
  decoding_ = std::async(
      std::launch::async,
      [this, bytes = std::move(bytes), done = download_.is_done()] { return decode(bytes, done); });
}

void ModelContent::catch_up() { show(decode(download_.take(), download_.is_done())); }

void ModelContent::wait(double seconds) {
  download_.wait(seconds);
  catch_up();
}

void ModelContent::settle() {
  download_.finish();
  catch_up();
}

FrameStats ModelContent::draw(const gl::Target& target) {
  FrameStats stats{.bytes = download_.loader().bytes_received(),
                   .requests = download_.loader().requests_answered(),
                   .quality = download_.share()};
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
