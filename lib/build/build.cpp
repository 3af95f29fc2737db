#include "lib/build/build.h"

#include <set>

#include "formats/scene/root.h"
#include "lib/base/files.h"
#include "lib/batch/costs.h"
#include "lib/batch/rules.h"
#include "lib/build/scene_pieces.h"
#include "lib/build/stage_cache.h"
#include "lib/pack/precision.h"

namespace ptm {
namespace {

/// Larger districts repeat less of one another, and smaller ones hold less that is never needed.
constexpr uint32_t kCellsInADistrict = 32;

SceneFiles assemble(const PlacedScene& placed, const Cells& cells,
                    std::vector<CodedTexture> textures, Log& log) {
  SceneFiles files;
  scene::Map map{.materials = placed.scene.materials};
  std::vector<ImageShape> shapes;
  for (CodedTexture& texture : textures) {
    shapes.push_back(texture.entry.shape);
    files.others.push_back({texture.entry.file, std::move(texture.file)});
    map.textures.push_back(std::move(texture.entry));
  }
  const pmesh::Precision precision = precision_for(placed.soup.bounds, map.materials, shapes);
  const std::vector<scene::Piece> pieces = make_pieces(placed, cells, precision, log);
  map.grid = *precision.grid;
  map.shape_count = static_cast<uint32_t>(pieces.size() - cells.links.size());
  const std::vector<scene::PieceEntry> entries = scene::encode_pieces(pieces, map, files.others);
  map.pages = scene::encode_pages(cells.tree, cells.links, entries, kCellsInADistrict, map)
                  .finish(files.others);

  Bytes map_file = scene::encode_map(map);
  const scene::Root root{placed.scene.origin, scene::file_name_for(map_file, scene::kMapEnding),
                         placed.viewpoints(), placed.scene.lights, placed.scene.copyright};
  files.root = scene::encode_root(root);
  // Readers have limits of their own.
  scene::decode_root(files.root);
  scene::decode_map(map_file);
  files.others.push_back({root.map_file, std::move(map_file)});
  std::set<std::string> names;
  std::erase_if(files.others,
                [&](const scene::NamedFile& file) { return !names.insert(file.name).second; });
  return files;
}

/// Cells from a file fit the geometry, but their hints may be of materials that have changed.
bool has_fitting_hints(const Cells& cells, const Scene& scene) {
  return cells.has_coverage() && std::ranges::all_of(cells.links, [&](const CellLinks& links) {
           return links.materials.empty() ||
                  links.materials.back().material < scene.materials.size();
         });
}

Converted build_scene(Task& task, const BuildOptions& options) {
  const Job& job = task.job;
  Log& log = task.log;
  // What can fail comes before what takes long.
  check_scene_output(job.output);
  const PlacedScene placed =
      place(import_scene_for(task, options.import, kBuildCosts), options.solids, job.input, log);
  std::optional<Cells> given;
  if (options.cells_file) {
    task.note(exact_lookup(*options.cells_file));
    given = read_cells(*options.cells_file, placed);
  }
  const bool hinted = given && has_fitting_hints(*given, placed.scene);
  if (!hinted) check_coverage_can_run();

  StageCache stages(task);
  std::vector<CodedTexture> textures = stages.textures(placed.scene, options.textures);
  if (given && !hinted)
    add_coverage(placed.meshes, placed.scene.materials, *given, options.coverage, log);
  const Cells cells =
      given ? *std::move(given) : stages.cells(placed, options.cells, options.coverage);
  const SceneFiles files = assemble(placed, cells, std::move(textures), log);
  write_scene_folder(job.output, files, placed.scene.files);
  stages.keep();
  task.note_written(scene::kRootName, files.root);
  for (const scene::NamedFile& file : files.others) task.note_written(file.name, file.bytes);

  warn_of_dropped_triangles(placed.scene.dropped_triangles, job.input, log);
  return {total_size(placed.scene.files),
          files.size(),
          {{"triangles", placed.soup.faces.size()},
           {"dropped_triangles", placed.scene.dropped_triangles},
           {"texture_count", placed.scene.textures.size()},
           {"cells", cells.links.size()},
           {"mean_pvs_fraction", mean_pvs_fraction(cells.links, cells.triangle_counts())}},
          stages.reused()};
}

}  // namespace

std::vector<JobResult> build_scenes(const Batch& batch, const BuildOptions& options, Log& log) {
  return run_batch(
      batch, model_rule(kSceneEnding), [&](Task& task) { return build_scene(task, options); }, log);
}

}  // namespace ptm
