#include "lib/view/streamed_content.h"

namespace ptm {

StreamedContent::StreamedContent(Location root, ContentOptions options, Pace pace, Log& log)
    : root_(std::move(root)), options_(std::move(options)), pace_(pace), log_(log) {
  editions_.emplace_back(root_, options_.client, pace, log);
}

std::optional<Opening> StreamedContent::opening() const {
  const Store& store = editions_.front().client.store();
  if (store.map() == nullptr) return std::nullopt;
  return opening_for(store.root()->viewpoints.front(), store.root()->origin,
                     store.map()->tree.bounds);
}

void StreamedContent::look(const std::optional<Viewpoint>& view, double aspect) {
  view_ = view;
  aspect_ = aspect;
  for (Edition& edition : editions_) edition.client.look(view, aspect);
}

void StreamedContent::advance(const std::function<void(Client&)>& run) {
  for (Edition& edition : editions_) run(edition.client);
  if (editions_.back().client.store().is_replaced()) {
    log_.warn(root_.name() + ": the scene has been replaced; loading the new one");
    Client& client = editions_.emplace_back(root_, options_.client, pace_, log_).client;
    client.look(view_, aspect_);
  }
  while (editions_.size() > 1 && editions_.back().client.has_its_view()) {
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
  uploaded_levels.resize(client.store().root()->textures.size());
  // Those that shrink go first, so that the budget holds throughout.
  for (const bool growing : {false, true}) {
    for (uint32_t texture = 0; texture < uploaded_levels.size(); ++texture) {
      const size_t levels = client.resident_levels(texture);
      if (growing ? levels <= uploaded_levels[texture] : levels >= uploaded_levels[texture])
        continue;
      renderer->set_texture(texture,
                            std::span(client.store().texture(texture).images()).first(levels));
      uploaded_levels[texture] = levels;
    }
  }
}

std::vector<const GpuMeshes*> StreamedContent::Edition::upload_cells() {
  const Store& store = client.store();
  std::erase_if(uploaded_cells, [&](const auto& entry) { return !store.geometry(entry.first); });
  // In the cells' own order, so that ties in depth do not flicker as the hints change.
  std::vector<uint32_t> cells = client.cells_to_draw();
  std::ranges::sort(cells);
  std::vector<const GpuMeshes*> groups;
  for (const uint32_t cell : cells) {
    const std::shared_ptr<const Store::Geometry>& geometry = store.geometry(cell);
    if (!geometry) continue;
    const std::shared_ptr<const std::vector<Mesh>> meshes(geometry, &geometry->meshes);
    groups.push_back(&uploaded_cells.try_emplace(cell, meshes).first->second);
  }
  return groups;
}

FrameStats StreamedContent::draw(const gl::Target& target) {
  Edition& shown = editions_.front();
  FrameStats stats = retired_;
  for (const Edition& edition : editions_) {
    stats.bytes += edition.client.loader().bytes_received();
    stats.requests += edition.client.loader().requests_answered();
    stats.cache_bytes += edition.client.store().held_bytes();
  }
  stats.quality = shown.client.quality();
  stats.loss = editions_.back().client.store().loss();
  const std::optional<Opening> start = opening();
  if (!start) {
    clear_picture(target, options_.lighting);
    return stats;
  }
  const scene::Root& root = *shown.client.store().root();
  if (!shown.renderer)
    shown.renderer.emplace(root.materials, root.textures.size(), options_.lighting);
  shown.upload_textures();
  stats.triangles = shown.renderer->draw(
      target, Camera(view_.value_or(start->view), root.origin, aspect_, start->size),
      shown.upload_cells());
  stats.texture_bytes = shown.renderer->texture_bytes();
  return stats;
}

}  // namespace ptm
