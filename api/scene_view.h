#pragma once

#include <deque>

#include "api/views.h"
#include "lib/client/scene_client.h"

namespace ptm::api {

/// What a scene's client would draw, as the C API shows it. It keeps all that it points to, so
/// replies may change the client meanwhile.
class SceneView {
 public:
  /// After each step of the client.
  void update(const SceneClient& client);

  /// These are null for what is not there.
  [[nodiscard]] const PtmSceneState* state() const { return state_ ? &*state_ : nullptr; }
  [[nodiscard]] const PtmViewpoint* viewpoint(size_t index) const { return at(viewpoints_, index); }
  [[nodiscard]] const PtmDraw* draw(size_t index) const { return at(draws_, index); }
  [[nodiscard]] const PtmMaterial* material(size_t index) const;
  [[nodiscard]] const PtmTexture* texture(size_t index) const;
  [[nodiscard]] const PtmImage* image(size_t texture, uint32_t level) const;

 private:
  struct Part {
    uint64_t id;
    PtmMesh view;
    Box bounds;
  };
  struct Texture {
    PtmTexture view{};
    MipChain levels;
    std::vector<PtmImage> images;  ///< Of those levels.
  };

  template <class Item>
  static const Item* at(const std::vector<Item>& items, size_t index) {
    return index < items.size() ? &items[index] : nullptr;
  }

  void describe(const scene::Root& root, const scene::Map& map);
  const std::vector<Part>& parts_of(const std::shared_ptr<const std::vector<Mesh>>& meshes);
  void update_draws(const SceneClient& client);
  void update_textures(const SceneClient& client);

  std::optional<PtmSceneState> state_;
  std::string missing_;
  std::vector<PtmViewpoint> viewpoints_;
  std::vector<Material> viewed_materials_;
  std::deque<MaterialView> materials_;
  std::vector<Texture> textures_;
  std::vector<PlacedMeshes> placed_;
  std::map<std::weak_ptr<const std::vector<Mesh>>, std::vector<Part>, std::owner_less<>> parts_;
  uint64_t last_mesh_id_ = 0;
  std::vector<PtmDraw> draws_;
};

}  // namespace ptm::api
