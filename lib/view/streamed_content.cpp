#include "lib/view/streamed_content.h"

namespace ptm {

StreamedContent::StreamedContent(const Location& root, const ContentOptions& options, Pace pace,
                                 Log& log)
    : client_(root, options.client, pace, log), lighting_(options.lighting) {}

std::optional<Opening> StreamedContent::opening() const {
  const Store& store = client_.store();
  if (store.map() == nullptr) return std::nullopt;
  return opening_for(store.root()->viewpoints.front(), store.root()->origin,
                     store.map()->tree.bounds);
}

void StreamedContent::look(const std::optional<Viewpoint>& view, double aspect) {
  view_ = view;
  aspect_ = aspect;
  client_.look(view, aspect);
}

void StreamedContent::upload_textures(Renderer& renderer) {
  uploaded_levels_.resize(client_.store().root()->textures.size());
  // Those that shrink go first, so that the budget holds throughout.
  for (const bool growing : {false, true}) {
    for (uint32_t texture = 0; texture < uploaded_levels_.size(); ++texture) {
      const size_t levels = client_.resident_levels(texture);
      if (growing ? levels <= uploaded_levels_[texture] : levels >= uploaded_levels_[texture])
        continue;
      renderer.set_texture(texture,
                           std::span(client_.store().texture(texture).images()).first(levels));
      uploaded_levels_[texture] = levels;
    }
  }
}

std::vector<const GpuMeshes*> StreamedContent::upload_cells() {
  const Store& store = client_.store();
  std::erase_if(uploaded_cells_, [&](const auto& entry) { return !store.geometry(entry.first); });
  // In the cells' own order, so that ties in depth do not flicker as the hints change.
  std::vector<uint32_t> cells = client_.cells_to_draw();
  std::ranges::sort(cells);
  std::vector<const GpuMeshes*> groups;
  for (const uint32_t cell : cells) {
    const std::shared_ptr<const Store::Geometry>& geometry = store.geometry(cell);
    if (!geometry) continue;
    const std::shared_ptr<const std::vector<Mesh>> meshes(geometry, &geometry->meshes);
    groups.push_back(&uploaded_cells_.try_emplace(cell, meshes).first->second);
  }
  return groups;
}

FrameStats StreamedContent::draw(const gl::Target& target) {
  const Store& store = client_.store();
  FrameStats stats{.bytes = client_.loader().bytes_received(),
                   .requests = client_.loader().requests_answered(),
                   .cache_bytes = store.held_bytes(),
                   .quality = client_.quality()};
  const std::optional<Opening> start = opening();
  if (!start) {
    clear_picture(target, lighting_);
    return stats;
  }
  const scene::Root& root = *store.root();
  Renderer& renderer =
      renderer_ ? *renderer_ : renderer_.emplace(root.materials, root.textures.size(), lighting_);
  upload_textures(renderer);
  stats.triangles =
      renderer.draw(target, Camera(view_.value_or(start->view), root.origin, aspect_, start->size),
                    upload_cells());
  stats.texture_bytes = renderer.texture_bytes();
  return stats;
}

}  // namespace ptm
