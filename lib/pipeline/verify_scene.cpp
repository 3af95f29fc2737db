#include "lib/pipeline/verify_scene.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/scene/previews.h"
#include "lib/base/parallel.h"
#include "lib/image/read.h"
#include "lib/pipeline/compare_meshes.h"
#include "lib/pipeline/precision.h"
#include "lib/pipeline/verify_texture.h"
#include "lib/stream/scene_reader.h"

namespace ptm {
namespace {

std::vector<TextureCheck> verify_textures(const SceneReader& reader, const Scene* source,
                                          Log& log) {
  const scene::Root& root = reader.root();
  const Bytes previews_file = reader.file(root.previews_file);
  const std::vector<ByteSpan> previews =
      scene::decode_previews(previews_file, root.textures.size());
  std::vector<TextureCheck> checks(root.textures.size());
  Progress progress(log, "textures", checks.size());
  parallel_for(checks.size(), [&](size_t i) {
    const auto& [name, file_name] = root.textures[i];
    const Bytes file = reader.file(file_name);
    std::optional<Image> original;
    if (source != nullptr)
      original = decode_image(source->textures[i].file, source->textures[i].path, log);
    about(fmt::format("{} ({})", reader.locate(file_name), name), [&] {
      expect(as_text(file).starts_with(as_text(previews[i])), "its preview is not the start of it");
      checks[i] = verify_texture(file, original);
    });
    progress.step();
  });
  return checks;
}

}  // namespace

void verify_scene(const PlacedScene* source, Verdict& verdict, Log& log) {
  const SceneReader reader(local_location(verdict.encoded));
  const scene::Root& root = reader.root();
  const size_t cells = reader.links().size();
  const std::vector<Mesh> meshes = reader.meshes(reader.all_cells());
  if (source != nullptr)
    compare_materials(source->scene.materials, source->scene.textures.size(), root.materials,
                      root.textures.size());
  const std::vector<TextureCheck> checks =
      verify_textures(reader, source != nullptr ? &source->scene : nullptr, log);
  if (source == nullptr) {
    verdict.summary = fmt::format("intact: {} triangles in {} cells, {} textures",
                                  triangle_count(meshes), cells, checks.size());
    return;
  }
  std::vector<ImageShape> shapes;
  for (size_t i = 0; i < checks.size(); ++i) {
    shapes.push_back(checks[i].shape);
    verdict.textures.push_back({root.textures[i].name, checks[i].psnr});
  }
  scene::Precision precision = precision_for(source->soup.bounds, root.materials, shapes);
  precision.grid = root.grid;
  if (root.origin != source->scene.origin)
    throw Error("differs from its source: it is in another place");
  compare_meshes(source->meshes, meshes, precision, root.origin);
  verdict.summary = fmt::format("all {} triangles match to within {:.2g}, in {} cells; {} textures",
                                triangle_count(meshes), root.grid / 2, cells, checks.size());
}

}  // namespace ptm
