#include "api/scene_view.h"

#include <glm/gtc/type_ptr.hpp>

namespace ptm::api {

void SceneView::describe(const scene::Root& root, const scene::Map& map) {
  const Box& box = map.tree.bounds;
  state_ = {.origin = {root.origin.x, root.origin.y, root.origin.z},
            .min = {box.min.x, box.min.y, box.min.z},
            .max = {box.max.x, box.max.y, box.max.z}};
  for (const auto& [name, eye, target, fov] : root.viewpoints)
    viewpoints_.push_back(
        {name.c_str(), {eye.x, eye.y, eye.z}, {target.x, target.y, target.z}, fov});
  viewed_materials_ = map.materials_to_draw();
  for (const Material& material : viewed_materials_) materials_.emplace_back(material);
  for (const scene::TextureEntry& entry : map.textures) {
    const uint32_t levels = entry.shape.level_count();
    PtmTexture& view = textures_.emplace_back().view;
    view = {1, entry.shape.width, entry.shape.height, levels, levels};
    std::ranges::copy(entry.mean, view.stand_in);
  }
}

const std::vector<SceneView::Part>& SceneView::parts_of(
    const std::shared_ptr<const std::vector<Mesh>>& meshes) {
  const auto [entry, is_new] = parts_.try_emplace(meshes);
  for (size_t i = 0; is_new && i < meshes->size(); ++i)
    entry->second.push_back({++last_mesh_id_, view_of((*meshes)[i]), bounds_of((*meshes)[i])});
  return entry->second;
}

void SceneView::update_draws(const SceneClient& client) {
  draws_.clear();
  placed_ = client.meshes();
  std::erase_if(parts_, [](const auto& entry) { return entry.first.expired(); });
  for (const auto& [meshes, transform] : placed_) {
    for (const Part& part : parts_of(meshes)) {
      PtmDraw& draw = draws_.emplace_back(PtmDraw{&part.view, part.id});
      std::copy_n(glm::value_ptr(transform), std::size(draw.transform), draw.transform);
      draw.in_view = client.camera().may_see(transformed(part.bounds, transform));
    }
  }
}

void SceneView::update_textures(const SceneClient& client) {
  for (uint32_t index = 0; index < textures_.size(); ++index) {
    auto& [view, levels, images] = textures_[index];
    const std::span resident = client.resident(index);
    if (std::ranges::equal(resident, levels)) continue;
    levels.assign(resident.begin(), resident.end());
    images.clear();
    for (const auto& level : levels) images.push_back(view_of(*level));
    ++view.revision;
    view.finest_level = view.level_count - static_cast<uint32_t>(levels.size());
  }
}

void SceneView::update(const SceneClient& client) {
  if (!client.store()) return;
  if (!state_) describe(*client.fetcher().root(), client.store()->map);
  update_draws(client);
  update_textures(client);
  missing_ = client.fetcher().loss();
  state_->bytes = client.requests().bytes_received();
  state_->requests = client.requests().requests_answered();
  state_->cache_bytes = client.store()->cache.held();
  state_->quality = client.quality();
  state_->rest_begins = client.rest_begins();
  state_->has_had_a_view = client.has_had_a_view();
  state_->cache_is_too_small = client.cache_is_too_small();
  state_->is_replaced = client.fetcher().is_replaced();
  state_->missing = missing_.c_str();
}

const PtmMaterial* SceneView::material(size_t index) const {
  return index < materials_.size() ? materials_[index].get() : nullptr;
}

const PtmTexture* SceneView::texture(size_t index) const {
  return index < textures_.size() ? &textures_[index].view : nullptr;
}

const PtmImage* SceneView::image(size_t texture, uint32_t level) const {
  const Texture* own = at(textures_, texture);
  if (own == nullptr || level >= own->view.level_count) return nullptr;
  return at(own->images, own->view.level_count - 1 - level);
}

}  // namespace ptm::api
