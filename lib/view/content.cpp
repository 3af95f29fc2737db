#include "lib/view/content.h"

#include <glm/trigonometric.hpp>

#include "formats/cells/cells.h"
#include "formats/texture/texture.h"
#include "lib/base/files.h"
#include "lib/base/parallel.h"
#include "lib/cells/start.h"
#include "lib/image/read.h"
#include "lib/import/endings.h"
#include "lib/stream/http_source.h"
#include "lib/stream/scene_reader.h"
#include "lib/view/model_content.h"
#include "lib/view/streamed_content.h"
#include "lib/view/whole_content.h"

namespace ptm {
namespace {

enum class TargetKind : uint8_t { scene_folder, model, texture, image, source_model };

/// A URL is told by its name, so as not to wait for the server; a file by its content.
TargetKind kind_of(const Location& location, bool remote) {
  const std::string ending = ending_of(location.file);
  if (ending == ".json") return TargetKind::scene_folder;
  if (ending == ".ptm" || ending == ".spiht") return TargetKind::texture;
  if (ending == ".ptmodel" || ending == ".pmesh") return TargetKind::model;
  if (has_image_ending(location.file)) return TargetKind::image;
  if (remote)
    throw FileError(
        location.name(),
        "a URL must name a scene folder, its scene.json, a .ptmodel or .pmesh file, or a texture");
  if (has_model_ending(location.file)) return TargetKind::source_model;
  constexpr uint64_t kEnoughToTell = 64;
  const Bytes start = read_range(location.name(), {0, kEnoughToTell});
  if (kCellsFormat.matches(start))
    throw FileError(location.name(), "holds no geometry; ptm-cells --plot draws cells");
  if (model::is_model(start)) return TargetKind::model;
  return is_texture(start) ? TargetKind::texture : TargetKind::source_model;
}

std::vector<PlacedMeshes> as_they_are(std::vector<Mesh> meshes) {
  return {{std::make_shared<const std::vector<Mesh>>(std::move(meshes))}};
}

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
  const Viewpoint start = scene->viewpoints.empty()
                              ? start_viewpoint(Soup(meshes, scene->materials), scene->origin)
                              : scene->viewpoints.front();
  return {scene->origin,
          start,
          as_they_are(std::move(meshes)),
          scene->materials,
          scene->textures.size(),
          [scene, &log](size_t i) {
            return decode_image(scene->textures[i].file, scene->textures[i].path, log);
          }};
}

/// The image on an upright sheet, one unit high.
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

}  // namespace

Opening opening_for(const Viewpoint& view, const glm::dvec3& origin, const Box& bounds) {
  const bool aims_at_centre =
      glm::distance(view.target - origin, glm::dvec3(bounds.centre())) < bounds.diagonal() / 100;
  return {view, bounds.diagonal(), aims_at_centre && !bounds.contains(view.eye - origin)};
}

std::unique_ptr<Content> open_content(const std::string& target, const ContentOptions& options,
                                      Pace pace, Log& log) {
  const bool remote = is_url(target);
  const Location location = remote ? remote_location(target) : local_location(target);
  const TargetKind kind = kind_of(location, remote);
  if (kind == TargetKind::scene_folder && !options.reference) {
    return std::make_unique<StreamedContent>(location, options, pace, log);
  }
  if (kind == TargetKind::model) {
    auto content =
        options.reference
            ? std::make_unique<ModelContent>(location, SimulatedLink(), Pace::simulated,
                                             options.lighting)
            : std::make_unique<ModelContent>(location, options.client.link, pace, options.lighting);
    if (options.reference) content->settle();
    return content;
  }
  return about(location.name(), [&] {
    const auto load = [&] {
      if (kind == TargetKind::scene_folder) return from_folder(location);
      if (kind == TargetKind::source_model) return from_source(target, options.import, log);
      const Bytes file = location.source->fetch({location.file}).bytes;
      return from_image(kind == TargetKind::texture ? decode_texture(file, 0, parallel_for)
                                                    : decode_image(file, location.name(), log));
    };
    return std::make_unique<WholeContent>(load(), options.lighting);
  });
}

}  // namespace ptm
