#include "lib/verify/scene.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "lib/base/parallel.h"
#include "lib/build/scene_textures.h"
#include "lib/client/texture_levels.h"
#include "lib/pack/precision.h"
#include "lib/verify/compare_meshes.h"
#include "lib/verify/sheets.h"
#include "lib/verify/texture.h"

namespace ptm {
namespace {

/// Returns its PSNR, if it is lossy.
std::optional<double> verify_whole_texture(const SceneReader& reader, size_t index,
                                           const std::optional<Image>& source) {
  const scene::TextureEntry& entry = reader.map().textures[index];
  const Bytes file = reader.file(entry.file);
  return about(fmt::format("{} ({})", reader.locate(entry.file), entry.name), [&] {
    check_texture_fits(file, entry);
    return verify_texture(file, source).psnr;
  });
}

void check_textures(const SceneReader& reader, Log& log) {
  Progress progress(log, "textures", reader.map().textures.size());
  parallel_for(reader.map().textures.size(), [&](size_t i) {
    verify_whole_texture(reader, i, std::nullopt);
    progress.step();
  });
}

std::vector<TextureVerdict> verify_textures(const SceneReader& reader, const Scene& source,
                                            const SheetCheck& sheets, Log& log) {
  std::vector<TextureVerdict> verdicts(source.textures.size());
  std::vector<uint32_t> all(verdicts.size());
  std::iota(all.begin(), all.end(), 0U);
  Progress progress(log, "textures", all.size());
  for_each_within_memory(source.textures, all, [&](uint32_t i) {
    verdicts[i] =
        sheets.is_cut(i)
            ? sheets.verify(i, reader, log)
            : TextureVerdict{reader.map().textures[i].name,
                             verify_whole_texture(reader, i, source.textures[i].decode(log))};
    progress.step();
  });
  return verdicts;
}

/// A client takes a cell that no part has for empty, and draws only what is near a part's box.
void check_stand_ins(const SceneReader& reader, const SceneGeometry& geometry) {
  std::vector<Box> boxes;
  boxes.reserve(geometry.by_cell.size());
  for (const std::vector<PlacedMeshes>& own : geometry.by_cell)
    boxes.push_back(bounds_of(flatten(own)));
  const auto slack =
      static_cast<float>(2 * reader.map().grid) + (reader.map().tree.bounds.diagonal() * 1e-5F);
  reader.for_each_stand_in([&](const scene::StandIn& stand_in, CellRun run) {
    (void)stand_in.mesh();
    for (uint32_t cell = run.first; run.contains(cell); ++cell) {
      const auto holds = [&](const scene::StandIn::Part& part) {
        const Box box = part.bounds.grown(slack);
        return part.cells.contains(cell) && box.contains(boxes[cell].min) &&
               box.contains(boxes[cell].max);
      };
      expect(boxes[cell].empty() || std::ranges::any_of(stand_in.parts, holds),
             "a stand-in leaves out a piece");
    }
  });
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
  check_stand_ins(reader, geometry);
  if (source == nullptr) {
    check_textures(reader, log);
    verdict.summary = fmt::format("intact: {} triangles in {} cells, {} textures", triangles,
                                  cells.links.size(), map.textures.size());
    return;
  }
  SheetCheck sheets(source->scene, map);
  std::vector<ImageShape> shapes;
  shapes.reserve(map.textures.size());
  for (const scene::TextureEntry& texture : map.textures) shapes.push_back(texture.shape);
  pmesh::Precision precision = precision_for(source->soup.bounds, map.materials, shapes);
  precision.grid = map.grid;
  if (root.origin != source->scene.origin)
    throw Error("differs from its source: it is in another place");
  if (root.lights.value_or(std::vector<Light>()) != source->scene.lights)
    throw Error("differs from its source in its lights");
  if (root.copyright != source->scene.copyright)
    throw Error("differs from its source in its copyright");
  compare_triangle_counts(source->soup.faces.size(), triangles);
  compare_meshes(source->meshes, flatten(geometry.all()), precision, root.origin, &sheets);
  verdict.textures = verify_textures(reader, source->scene, sheets, log);
  verdict.summary =
      fmt::format("all {} triangles match on a grid of {:.2g}, in {} cells; {} textures", triangles,
                  map.grid, cells.links.size(), verdict.textures.size());

  std::array views = {options.path.empty() ? root.viewpoints : std::vector<Viewpoint>(),
                      random_viewpoints(source->soup, root.origin, options.random_views)};
  for (const PathFrame& frame : options.path) views[0].push_back(frame.view);
  verdict.culling = measure_culling(reader, cells, geometry, views, log);
  check_culling(verdict.culling);
}

}  // namespace ptm
