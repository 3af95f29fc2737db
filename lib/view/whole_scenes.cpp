#include "lib/view/whole_scenes.h"

#include <glm/trigonometric.hpp>

#include "lib/cells/start.h"
#include "lib/geometry/camera.h"
#include "lib/image/read.h"
#include "lib/transport/scene_reader.h"

namespace ptm {
namespace {

std::vector<PlacedMeshes> as_they_are(std::vector<Mesh> meshes) {
  return {{std::make_shared<const std::vector<Mesh>>(std::move(meshes))}};
}

Viewpoint first_view(const Scene& scene, const std::vector<Mesh>& meshes) {
  if (!scene.viewpoints.empty()) return scene.viewpoints.front();
  const Soup soup(meshes, scene.materials);
  return is_object(soup) ? overview(soup.bounds, scene.origin)
                         : start_viewpoint(soup, scene.origin);
}

}  // namespace

WholeScene from_folder(const Location& location) {
  const auto reader = std::make_shared<SceneReader>(location);
  const scene::Root& root = reader->root();
  return {root.origin,
          root.viewpoints.front(),
          reader->geometry().all(),
          reader->map().materials,
          reader->map().textures.size(),
          [reader](size_t index) { return reader->texture(index); }};
}

WholeScene from_source(const fs::path& path, const ImportOptions& options, Log& log) {
  const auto scene = std::make_shared<const Scene>(import_scene(path, options, log));
  std::vector<Mesh> meshes = flatten(*scene);
  const Viewpoint start = first_view(*scene, meshes);
  return {scene->origin,
          start,
          as_they_are(std::move(meshes)),
          scene->materials,
          scene->textures.size(),
          [scene, &log](size_t i) { return scene->textures[i].decode(log); }};
}

WholeScene from_image(Image image) {
  constexpr double kFov = 45;
  const float half_width =
      0.5F * static_cast<float>(image.shape.width) / static_cast<float>(image.shape.height);
  Mesh sheet{.attributes = {.uv_sets = 1}, .triangles = {{0, 2, 1}, {1, 2, 3}}};
  for (const glm::vec2 uv : {glm::vec2(0, 0), glm::vec2(1, 0), glm::vec2(0, 1), glm::vec2(1, 1)}) {
    sheet.vertices.push_back(
        {.position = {((2 * uv.x) - 1) * half_width, 0.5F - uv.y, 0}, .uv = {uv, uv}});
  }
  Material material{.alpha_mode = AlphaMode::blend, .double_sided = true, .unlit = true};
  material.texture(TextureRole::base_color) = TextureUse{.wrap = {Wrap::clamp, Wrap::clamp}};
  const double distance = std::max(0.5F, half_width) / std::tan(glm::radians(kFov) / 2);
  return {glm::dvec3(0),
          {"front", {0, 0, distance}, glm::dvec3(0), kFov},
          as_they_are({sheet}),
          {material},
          1,
          [image = std::move(image)](size_t) { return image; }};
}

}  // namespace ptm
