#include "lib/pipeline/build.h"

#include <map>
#include <set>

#include "formats/scene/previews.h"
#include "formats/scene/root.h"
#include "lib/base/files.h"
#include "lib/base/parallel.h"
#include "lib/pipeline/precision.h"
#include "lib/pipeline/rules.h"

namespace ptm {
namespace {

std::vector<scene::CodedCell> encode_cell_contents(const std::vector<Mesh>& meshes,
                                                   const Cells& cells,
                                                   const scene::Precision& precision) {
  std::vector<std::map<const Mesh*, std::vector<Triangle>>> owned(cells.links.size());
  auto owner = cells.owners.begin();
  for (const Mesh& mesh : meshes) {
    for (const Triangle& triangle : mesh.triangles) owned[*owner++][&mesh].push_back(triangle);
  }
  std::vector<scene::CodedCell> coded(owned.size());
  parallel_for(coded.size(), [&](size_t cell) {
    std::vector<Mesh> parts;
    for (const auto& [mesh, triangles] : owned[cell]) parts.push_back(submesh(*mesh, triangles));
    coded[cell] = {cells.links[cell], scene::encode_geometry(parts, precision)};
  });
  return coded;
}

SceneFiles assemble(const PlacedScene& placed, const Cells& cells,
                    std::vector<CodedTexture> textures) {
  const Scene& source = placed.scene;
  std::vector<ImageShape> shapes;
  shapes.reserve(textures.size());
  for (const CodedTexture& texture : textures) shapes.push_back(texture.shape);
  const scene::Precision precision = precision_for(placed.soup.bounds, source.materials, shapes);

  scene::Map map{cells.tree};
  SceneFiles files{
      .others = scene::encode_packs(encode_cell_contents(placed.meshes, cells, precision), map)};
  std::set<std::string> names;
  const auto add = [&](Bytes bytes, std::string_view ending) {
    std::string name = scene::file_name_for(bytes, ending);
    if (names.insert(name).second) files.others.push_back({name, std::move(bytes)});
    return name;
  };
  scene::Root root{.origin = source.origin,
                   .grid = precision.grid,
                   .map_file = add(scene::encode_map(map), scene::kMapEnding),
                   .viewpoints = placed.viewpoints(),
                   .materials = source.materials};
  std::vector<Bytes> previews;
  for (size_t i = 0; i < textures.size(); ++i) {
    root.textures.push_back(
        {source.textures[i].name, add(std::move(textures[i].file), textures[i].ending)});
    previews.push_back(std::move(textures[i].preview));
  }
  root.previews_file = add(scene::encode_previews(std::move(previews)), scene::kPreviewsEnding);
  files.root = scene::encode_root(root);
  return files;
}

}  // namespace

Converted build_scene(const Job& job, const BuildOptions& options, Log& log) {
  // What can fail comes before what takes long.
  check_scene_output(job.output);
  const PlacedScene placed(job.input, options.import, log);
  std::optional<Cells> given;
  if (options.cells_file) given = read_cells(*options.cells_file, placed);
  if (!given || !given->has_coverage()) check_coverage_can_run();
  std::vector<CodedTexture> textures = encode_textures(placed.scene, options.textures, log);

  Cells cells = given ? *std::move(given)
                      : compute_cells(placed.soup, placed.scene.origin, options.cells, log);
  if (!cells.has_coverage()) add_coverage(placed.soup, cells, options.coverage, log);
  const SceneFiles files = assemble(placed, cells, std::move(textures));
  write_scene_folder(job.output, files, placed.scene.files);

  warn_of_dropped_triangles(placed.scene, job.input, log);
  return {total_size(placed.scene.files),
          files.size(),
          {{"triangles", placed.soup.faces.size()},
           {"dropped_triangles", placed.scene.dropped_triangles},
           {"textures", placed.scene.textures.size()},
           {"cells", cells.links.size()},
           {"mean_pvs_fraction", mean_pvs_fraction(cells.links, cells.triangle_counts())}}};
}

std::vector<JobResult> build_scenes(std::span<const fs::path> inputs, const fs::path& output,
                                    const BuildOptions& options, Log& log) {
  return run_batch(
      plan_batch(inputs, output, model_rule(kSceneEnding)), Overlap::one_at_a_time,
      [&](const Job& job) { return build_scene(job, options, log); }, log);
}

}  // namespace ptm
