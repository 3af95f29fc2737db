#include "lib/verify/culling.h"

#include <fmt/core.h>

#include "formats/texture/texture.h"
#include "lib/base/parallel.h"
#include "lib/base/random.h"
#include "lib/cells/vantage.h"
#include "lib/render/context.h"
#include "lib/render/renderer.h"

namespace ptm {
namespace {

/// A few viewpoints have most of the error, so many small pictures tell more than a few large ones.
constexpr glm::uvec2 kCullingPicture(480, 270);

std::vector<MipChain> small_textures(const SceneReader& reader) {
  constexpr uint32_t kLevelsKept = 9;
  const std::vector<uint32_t> drawn = used_textures(reader.map().materials, Maps::colours);
  std::vector<MipChain> chains(reader.map().textures.size());
  parallel_for(drawn.size(), [&](size_t i) {
    const uint32_t levels = reader.map().textures[drawn[i]].shape.level_count();
    chains[drawn[i]] = mip_chain(reader.texture(drawn[i], levels - std::min(levels, kLevelsKept)));
  });
  return chains;
}

double share_that_differs(const Image& a, const Image& b) {
  size_t count = 0;
  const size_t size = a.shape.pixel_size();
  for (size_t at = 0; at < a.data.size(); at += size)
    count += std::memcmp(&a.data[at], &b.data[at], size) != 0 ? 1U : 0U;
  return static_cast<double>(count) / static_cast<double>(a.shape.pixel_count());
}

}  // namespace

std::string CullingError::worst_place() const {
  const auto text = [](const glm::dvec3& p) {
    return fmt::format("{:.3f},{:.3f},{:.3f}", p.x, p.y, p.z);
  };
  return fmt::format("from {} towards {}", text(worst_view.eye), text(worst_view.target));
}

std::vector<Viewpoint> random_viewpoints(const Soup& soup, const glm::dvec3& origin, size_t count) {
  constexpr double kFov = 90;
  // Not the numbers that placed the cells.
  Random random(0, 1);
  const RayCaster rays(soup);
  std::vector<glm::dvec3> eyes = likely_eyes(soup, rays, usual_range(soup, rays), count, random);
  eyes.resize(std::min(eyes.size(), count / 2));
  while (eyes.size() < count) {
    const glm::dvec3 shares{random.uniform(), random.uniform(), random.uniform()};
    eyes.push_back(glm::mix(glm::dvec3(soup.bounds.min), glm::dvec3(soup.bounds.max), shares));
  }
  std::vector<Viewpoint> views;
  views.reserve(count);
  for (const glm::dvec3& eye : eyes) {
    const glm::dvec3 direction = glm::normalize(random.in_ball() * glm::dvec3(1, 0.5, 1));
    views.push_back({"random", origin + eye,
                     origin + eye + (direction * (soup.bounds.diagonal() / 8.0)), kFov});
  }
  return views;
}

std::vector<CullingError> measure_culling(const SceneReader& reader, const SceneCells& cells,
                                          const SceneGeometry& geometry,
                                          std::span<const std::vector<Viewpoint>> sets, Log& log) {
  const std::vector<MipChain> textures = small_textures(reader);
  std::optional<HeadlessContext> context;
  try {
    context.emplace();
  } catch (const Error& error) {
    log.warn(fmt::format("{}: the PVS is not checked: {}", reader.locate(scene::kRootName),
                         error.what()));
    return {};
  }
  Renderer renderer(reader.map().materials, textures.size(), {});
  for (size_t i = 0; i < textures.size(); ++i) renderer.set_texture(i, textures[i]);
  const gl::Target target = make_picture_target(kCullingPicture);
  const std::vector<PlacedMeshes> all = geometry.all();
  std::vector<CullingError> errors;
  for (const std::vector<Viewpoint>& views : sets) {
    CullingError& error = errors.emplace_back(CullingError{views.size()});
    Progress progress(log, "viewpoints", views.size());
    for (const Viewpoint& view : views) {
      const Camera camera(view, reader.root().origin, target.aspect(),
                          cells.tree.bounds.diagonal());
      const auto picture_of = [&](std::span<const PlacedMeshes> meshes) {
        renderer.draw(target, camera, meshes);
        return read_picture(target);
      };
      const std::vector<PlacedMeshes> pvs = geometry.seen_from(camera.eye(), cells);
      const double wrong = share_that_differs(picture_of(all), picture_of(pvs));
      if (wrong > error.worst || &view == views.data()) {
        error.worst = wrong;
        error.worst_view = view;
      }
      error.mean += wrong / static_cast<double>(views.size());
      error.pvs_fraction += static_cast<double>(triangle_count(pvs)) /
                            static_cast<double>(triangle_count(all) * views.size());
      progress.step();
    }
  }
  return errors;
}

}  // namespace ptm
