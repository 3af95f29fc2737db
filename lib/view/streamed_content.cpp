#include "lib/view/streamed_content.h"

namespace ptm {

StreamedContent::StreamedContent(Location root, ContentOptions options, Pace pace, Log& log)
    : root_(std::move(root)), options_(std::move(options)), pace_(pace), log_(log) {
  editions_.emplace_back(root_, options_.client, pace, log);
}

std::optional<Opening> StreamedContent::opening() const {
  const Supplier& supplier = editions_.front().client.supplier();
  if (!supplier.map()) return std::nullopt;
  return opening_for(supplier.root()->viewpoints.front(), supplier.root()->origin,
                     supplier.map()->tree.bounds);
}

void StreamedContent::look(const std::optional<Viewpoint>& view, glm::uvec2 picture) {
  view_ = view;
  picture_ = picture;
  for (Edition& edition : editions_) edition.client.look(view, picture);
}

void StreamedContent::advance(const std::function<void(Client&)>& run) {
  for (Edition& edition : editions_) run(edition.client);
  if (editions_.back().client.supplier().is_replaced()) {
    log_.warn(root_.name() + ": the scene has been replaced; loading the new one");
    Client& client = editions_.emplace_back(root_, options_.client, pace_, log_).client;
    client.look(view_, picture_);
  }
  while (editions_.size() > 1 && editions_.back().client.has_had_a_view()) {
    retired_.bytes += editions_.front().client.loader().bytes_received();
    retired_.requests += editions_.front().client.loader().requests_answered();
    editions_.pop_front();
  }
}

void StreamedContent::poll() {
  advance([](Client& client) { client.step(client.loader().clock()); });
}

void StreamedContent::wait(double seconds) {
  advance([&](Client& client) { client.run_until(client.now() + seconds); });
}

void StreamedContent::settle() {
  advance(&Client::settle);
  if (editions_.size() > 1) advance(&Client::settle);
}

void StreamedContent::Edition::upload_textures() {
  const TextureStore& textures = client.store()->textures;
  uploaded.resize(textures.size());
  const auto resident = [&](uint32_t texture) {
    return std::span(textures[texture].images()).first(client.resident_levels(texture));
  };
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
    stats.bytes += edition.client.loader().bytes_received();
    stats.requests += edition.client.loader().requests_answered();
    if (edition.client.store()) stats.cache_bytes += edition.client.store()->cache.held();
  }
  stats.quality = shown.client.quality();
  stats.loss = editions_.back().client.supplier().loss();
  const std::optional<Opening> start = opening();
  if (!start) {
    clear_picture(target, options_.render.lighting);
    return stats;
  }
  const Store& store = *shown.client.store();
  if (!shown.renderer)
    shown.renderer.emplace(store.map.materials, store.textures.size(), options_.render);
  shown.upload_textures();
  const Camera camera(view_.value_or(start->view), shown.client.supplier().root()->origin,
                      target.aspect(), start->size);
  stats.triangles =
      shown.renderer->draw(target, camera, store.geometry.meshes(shown.client.cells_to_draw()));
  stats.texture_bytes = shown.renderer->texture_bytes();
  stats.solid = shown.renderer->solid_stats();
  return stats;
}

}  // namespace ptm
