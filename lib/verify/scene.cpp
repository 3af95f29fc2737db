#include "lib/verify/scene.h"

#include <fmt/core.h>

#include <algorithm>

#include "lib/base/parallel.h"
#include "lib/client/texture_levels.h"
#include "lib/image/read.h"
#include "lib/pack/precision.h"
#include "lib/verify/compare_meshes.h"
#include "lib/verify/texture.h"

namespace ptm {
namespace {

std::vector<TextureCheck> verify_textures(const SceneReader& reader, const Scene* source,
                                          Log& log) {
  std::vector<TextureCheck> checks(reader.map().textures.size());
  Progress progress(log, "textures", checks.size());
  parallel_for(checks.size(), [&](size_t i) {
    const scene::TextureEntry& entry = reader.map().textures[i];
    const Bytes file = reader.file(entry.file);
    std::optional<Image> original;
    if (source != nullptr)
      original = decode_image(source->textures[i].file, source->textures[i].path, log);
    about(fmt::format("{} ({})", reader.locate(entry.file), entry.name), [&] {
      check_texture_fits(file, entry);
      checks[i] = verify_texture(file, original);
    });
    progress.step();
  });
  return checks;
}

/// The PVS is sampled, so a few wrong pixels are to be expected. This many are a fault.
void check_culling(std::span<const CullingError> errors) {
  constexpr double kMostWrongPixels = 1e-3;
  double wrong = 0;
  double views = 0;
  for (const CullingError& error : errors) {
    wrong += error.mean * static_cast<double>(error.views);
    views += static_cast<double>(error.views);
  }
  if (wrong <= kMostWrongPixels * views) return;
  const CullingError worst = std::ranges::max(errors, {}, &CullingError::worst);
  throw Error(fmt::format("its PVS leaves out {:.2g} of the pixels on average, and {:.2g} {}",
                          wrong / views, worst.worst, worst.worst_place()));
}

}  // namespace

void verify_scene(const PlacedScene* source, const VerifyOptions& options, Verdict& verdict,
                  Log& log) {
  const SceneReader reader(local_location(verdict.encoded));
  const scene::Root& root = reader.root();
  const scene::Map& map = reader.map();
  const SceneCells cells = reader.cells();
  const SceneGeometry geometry = reader.geometry();
  const size_t triangles = triangle_count(geometry.all());
  if (source != nullptr)
    compare_materials(source->scene.materials, source->scene.textures.size(), map.materials,
                      map.textures.size());
  const std::vector<TextureCheck> checks =
      verify_textures(reader, source != nullptr ? &source->scene : nullptr, log);
  if (source == nullptr) {
    verdict.summary = fmt::format("intact: {} triangles in {} cells, {} textures", triangles,
                                  cells.links.size(), checks.size());
    return;
  }
  std::vector<ImageShape> shapes;
  for (size_t i = 0; i < checks.size(); ++i) {
    shapes.push_back(checks[i].shape);
    verdict.textures.push_back({map.textures[i].name, checks[i].psnr});
  }
  pmesh::Precision precision = precision_for(source->soup.bounds, map.materials, shapes);
  precision.grid = map.grid;
  if (root.origin != source->scene.origin)
    throw Error("differs from its source: it is in another place");
  if (root.lights.value_or(std::vector<Light>()) != source->scene.lights)
    throw Error("differs from its source in its lights");
  if (root.copyright != source->scene.copyright)
    throw Error("differs from its source in its copyright");
  compare_triangle_counts(source->soup.faces.size(), triangles);
  compare_meshes(source->meshes, flatten(geometry.all()), precision, root.origin);
  verdict.summary =
      fmt::format("all {} triangles match on a grid of {:.2g}, in {} cells; {} textures", triangles,
                  map.grid, cells.links.size(), checks.size());

  std::array views = {options.path.empty() ? root.viewpoints : std::vector<Viewpoint>(),
                      random_viewpoints(source->soup, root.origin, options.random_views)};
  for (const PathFrame& frame : options.path) views[0].push_back(frame.view);
  verdict.culling = measure_culling(reader, cells, geometry, views, log);
  check_culling(verdict.culling);
}

}  // namespace ptm
