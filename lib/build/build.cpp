#include "lib/build/build.h"

#include "formats/scene/root.h"
#include "lib/base/files.h"
#include "lib/batch/costs.h"
#include "lib/batch/rules.h"
#include "lib/build/scene_pieces.h"
#include "lib/build/stage_cache.h"
#include "lib/build/stand_ins.h"
#include "lib/pack/precision.h"

namespace ptm {
namespace {

/// Larger districts repeat less of one another, and smaller ones hold less that is never needed.
constexpr uint32_t kCellsInADistrict = 32;

/// A hint of a whole atlas says nothing of any one of its sheets.
void drop_hints_of_atlases(const Sheets& sheets, Cells& cells) {
  for (CellLinks& links : cells.links)
    std::erase_if(links.materials,
                  [&](const MaterialHint& hint) { return sheets.cuts(hint.material); });
}

/// Adds all else to a folder that has the textures, and returns the root.
Bytes assemble(const PlacedScene& placed, const Sheets& sheets, const Cells& cells,
               std::vector<scene::TextureEntry> textures, SceneFolder& folder, Log& log) {
  std::vector<scene::NamedFile> files;
  scene::Map map{.textures = std::move(textures),
                 .materials = sheets.materials(),
                 .stand_ins = make_stand_ins(placed, cells, files, log),
                 .sheet_sources = sheets.sources()};
  std::vector<ImageShape> shapes;
  shapes.reserve(map.textures.size());
  for (const scene::TextureEntry& texture : map.textures) shapes.push_back(texture.shape);
  const pmesh::Precision precision = precision_for(placed.soup.bounds, map.materials, shapes);
  const std::vector<scene::Piece> pieces = make_pieces(placed, sheets, cells, precision, log);
  map.grid = *precision.grid;
  map.shape_count = static_cast<uint32_t>(pieces.size() - cells.links.size());
  const std::vector<scene::PieceEntry> entries = scene::encode_pieces(pieces, map, files);
  map.pages =
      scene::encode_pages(cells.tree, cells.links, entries, kCellsInADistrict, map).finish(files);

  const Bytes map_file = scene::encode_map(map);
  const scene::Root root{placed.scene.origin, scene::file_name_for(map_file, scene::kMapEnding),
                         placed.viewpoints(), placed.scene.lights, placed.scene.copyright};
  Bytes root_file = scene::encode_root(root);
  // Readers have limits of their own.
  scene::decode_root(root_file);
  scene::decode_map(map_file);
  for (const auto& [name, bytes] : files) folder.add(name, bytes);
  folder.add(root.map_file, map_file);
  return root_file;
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
  ImportOptions import = options.import;
  import.leaves_textures_on_disk = true;
  const PlacedScene placed =
      place(import_scene_for(task, import, kBuildCosts), options.solids, job.input, log);
  std::optional<Cells> given;
  if (options.cells_file) {
    task.note(exact_lookup(*options.cells_file));
    given = read_cells(*options.cells_file, placed);
  }
  const bool hinted = given && has_fitting_hints(*given, placed.scene);
  if (!hinted) check_coverage_can_run();

  StageCache stages(task);
  SceneFolder folder(job.output);
  const Sheets sheets(placed, options.textures.may_cut_atlases());
  std::vector<scene::TextureEntry> textures =
      stages.textures(placed.scene, sheets, options.textures, folder);
  if (given && !hinted)
    add_coverage(placed.meshes, placed.scene.materials, *given, options.coverage, log);
  Cells cells = given ? *std::move(given) : stages.cells(placed, options.cells, options.coverage);
  drop_hints_of_atlases(sheets, cells);
  folder.commit(assemble(placed, sheets, cells, std::move(textures), folder, log),
                placed.scene.files);
  stages.keep();
  for (const auto& [name, hash] : folder.hashes()) task.record.products.push_back({name, hash});

  warn_of_dropped_triangles(placed.scene.dropped_triangles, job.input, log);
  return {total_size(placed.scene.files),
          folder.size(),
          {{"triangles", placed.soup.faces.size()},
           {"dropped_triangles", placed.scene.dropped_triangles},
           {"texture_count", placed.scene.textures.size()},
           {"sheet_count", sheets.all().size()},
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
