#include "lib/view/streamed_content.h"

namespace ptm {

StreamedContent::StreamedContent(Location root, ContentOptions options, Pace pace, Log& log)
    : root_(std::move(root)), options_(std::move(options)), pace_(pace), log_(log) {
  editions_.emplace_back(root_, options_, pace);
}

std::optional<Opening> StreamedContent::opening() const {
  const SceneFetcher& fetcher = editions_.front().client().fetcher();
  if (!fetcher.map()) return std::nullopt;
  return opening_for(fetcher.root()->viewpoints.front(), fetcher.root()->origin,
                     fetcher.map()->tree.bounds);
}

void StreamedContent::look(const std::optional<Viewpoint>& view, glm::uvec2 picture) {
  view_ = view;
  picture_ = picture;
  for (Edition& edition : editions_) edition.stream.client().look(view, picture);
}

void StreamedContent::advance(const std::function<void(SceneStream&)>& run) {
  for (Edition& edition : editions_) {
    run(edition.stream);
    if (edition.client().cache_is_too_small() && !std::exchange(edition.has_warned_of_cache, true))
      log_.warn("--cache is too small for the geometry in view, so the picture has holes");
  }
  if (editions_.back().client().fetcher().is_replaced()) {
    log_.warn(root_.name() + ": the scene has been replaced; loading the new one");
    editions_.emplace_back(root_, options_, pace_).stream.client().look(view_, picture_);
  }
  while (editions_.size() > 1 && editions_.back().client().has_had_a_view()) {
    retired_.bytes += editions_.front().client().requests().bytes_received();
    retired_.requests += editions_.front().client().requests().requests_answered();
    editions_.pop_front();
  }
}

void StreamedContent::poll() { advance(&SceneStream::poll); }

void StreamedContent::wait(double seconds) {
  advance([&](SceneStream& stream) { stream.run_until(stream.client().now() + seconds); });
}

void StreamedContent::settle() {
  advance(&SceneStream::settle);
  if (editions_.size() > 1) advance(&SceneStream::settle);
}

void StreamedContent::Edition::upload_textures() {
  uploaded.resize(client().store()->textures.size());
  const auto resident = [&](uint32_t texture) { return client().resident(texture); };
  // All that change go first, so that the budget holds throughout.
  std::vector<uint32_t> changed;
  for (uint32_t texture = 0; texture < uploaded.size(); ++texture) {
    if (!resident(texture).empty() && resident(texture).back() == uploaded[texture].lock())
      continue;
    renderer->set_texture(texture, {});
    uploaded[texture].reset();
    if (!resident(texture).empty()) changed.push_back(texture);
  }
  for (const uint32_t texture : changed) {
    renderer->set_texture(texture, resident(texture));
    uploaded[texture] = resident(texture).back();
  }
}

FrameStats StreamedContent::draw(const gl::Target& target) {
  Edition& shown = editions_.front();
  FrameStats stats = retired_;
  for (const Edition& edition : editions_) {
    stats.bytes += edition.client().requests().bytes_received();
    stats.requests += edition.client().requests().requests_answered();
    if (edition.client().store()) stats.cache_bytes += edition.client().store()->cache.held();
  }
  stats.quality = shown.client().quality();
  stats.loss = editions_.back().client().fetcher().loss();
  if (!shown.client().store()) {
    clear_picture(target, options_.render.lighting);
    return stats;
  }
  const Store& store = *shown.client().store();
  if (!shown.renderer)
    shown.renderer.emplace(store.map.materials_to_draw(), store.textures.size(), options_.render);
  shown.upload_textures();
  stats.triangles = shown.renderer->draw(target, shown.client().camera(), shown.client().meshes());
  stats.texture_bytes = shown.renderer->texture_bytes();
  stats.solid = shown.renderer->solid_stats();
  return stats;
}

}  // namespace ptm
