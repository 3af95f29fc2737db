#pragma once

#include <functional>

#include "formats/scene/page.h"
#include "formats/scene/root.h"
#include "lib/geometry/placement.h"
#include "lib/transport/source.h"

namespace ptm {

struct SceneCells {
  CellTree tree;
  std::vector<CellLinks> links;
};

/// In full detail, and in the order that a client draws it.
struct SceneGeometry {
  [[nodiscard]] std::vector<PlacedMeshes> all() const;
  /// What may be seen from a point, which is relative to the origin.
  [[nodiscard]] std::vector<PlacedMeshes> seen_from(const glm::dvec3& point,
                                                    const SceneCells& cells) const;

  std::vector<std::vector<PlacedMeshes>> by_cell;
};

/// Reads a scene folder file by file, checking each, for those who can wait.
class SceneReader {
 public:
  explicit SceneReader(Location root);

  [[nodiscard]] const scene::Root& root() const { return root_; }
  [[nodiscard]] const scene::Map& map() const { return map_; }

  [[nodiscard]] SceneCells cells() const;
  [[nodiscard]] SceneGeometry geometry() const;
  /// From the top down, with the cells that each is for.
  void for_each_stand_in(const std::function<void(const scene::StandIn&, CellRun)>& visit) const;
  /// At `level`, or at its smallest if it has fewer levels.
  [[nodiscard]] Image texture(size_t index, uint32_t level = 0) const;

  /// A file of the folder, checked against its name.
  [[nodiscard]] Bytes file(const std::string& name) const;
  /// Of all its files together. For a scene on this machine.
  [[nodiscard]] uint64_t size() const;
  [[nodiscard]] std::string locate(const std::string& name) const { return source_->locate(name); }

 private:
  class OpenShelf;

  /// By district, and last the outside's, which alone keeps its directory.
  [[nodiscard]] std::vector<scene::Page> pages() const;

  std::shared_ptr<Source> source_;
  std::string root_file_;
  scene::Root root_;
  scene::Map map_;
};

}  // namespace ptm
