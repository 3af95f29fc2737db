#include "lib/build/stages.h"

#include <fmt/core.h>

#include "lib/base/files.h"
#include "lib/cells/floor_plan.h"
#include "lib/cells/start.h"

namespace ptm {

PlacedScene::PlacedScene(Scene source)
    : scene(std::move(source)),
      meshes(flatten(scene)),
      repeats(repeats_of(scene)),
      soup(meshes, scene.materials) {}

PlacedScene place(Scene source, std::span<const solid::Assignment> solids, const fs::path& path,
                  Log& log) {
  about(path, [&] { solid::assign(solids, source); });
  PlacedScene placed(std::move(source));
  if (placed.soup.bounds.diagonal() == 0)
    throw FileError(path, "its transforms shrink it to a point");
  log.detail(fmt::format("{}: {} triangles, {} materials, {} textures", path.string(),
                         placed.soup.faces.size(), placed.scene.materials.size(),
                         placed.scene.textures.size()));
  return placed;
}

std::vector<Viewpoint> PlacedScene::viewpoints() const {
  if (!scene.viewpoints.empty()) return scene.viewpoints;
  return {start_viewpoint(soup, scene.origin)};
}

Cells read_cells(const fs::path& path, const PlacedScene& placed) {
  return about(path, [&] {
    Cells cells = decode_cells(read_file(path));
    check_cells_fit(cells, placed.soup);
    return cells;
  });
}

uint64_t write_cells(const fs::path& path, const Cells& cells, const PlacedScene& placed) {
  refuse_to_replace(path, placed.scene.files);
  const Bytes file = encode_cells(cells);
  write_file(path, file);
  return file.size();
}

void write_floor_plan(const fs::path& path, const Cells& cells, const PlacedScene& placed,
                      const std::optional<glm::dvec3>& point) {
  refuse_to_replace(path, placed.scene.files);
  glm::dvec3 at = (point ? *point : placed.viewpoints().front().eye) - cells.origin;
  if (!point && !placed.soup.bounds.contains(at)) at = placed.soup.bounds.centre();
  write_file(path, as_bytes(floor_plan(placed.soup, cells, at, point.has_value())));
}

}  // namespace ptm
