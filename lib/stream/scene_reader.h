#pragma once

#include "formats/cells/links.h"
#include "formats/common/image.h"
#include "formats/scene/map.h"
#include "formats/scene/root.h"
#include "lib/stream/source.h"

namespace ptm {

/// Reads a scene folder file by file, checking each, for those who can wait.
class SceneReader {
 public:
  explicit SceneReader(Location root);

  [[nodiscard]] const scene::Root& root() const { return root_; }
  [[nodiscard]] const scene::Map& map() const { return map_; }

  /// Of every cell.
  [[nodiscard]] std::vector<CellLinks> links() const;
  /// The meshes of `cells`, which are ascending, one cell after another.
  [[nodiscard]] std::vector<Mesh> meshes(std::span<const uint32_t> cells) const;
  [[nodiscard]] std::vector<uint32_t> all_cells() const;
  /// At `level`, or at its smallest if it has fewer levels.
  [[nodiscard]] Image texture(size_t index, uint32_t level = 0) const;

  /// A file of the folder, checked against its name.
  [[nodiscard]] Bytes file(const std::string& name) const;
  /// Of all its files together. For a scene on this machine.
  [[nodiscard]] uint64_t size() const;
  [[nodiscard]] std::string locate(const std::string& name) const { return source_->locate(name); }

 private:
  template <class Visit>
  void for_each_piece(std::span<const uint32_t> cells, ByteRange scene::CellEntry::* range,
                      const Visit& visit) const;

  std::shared_ptr<Source> source_;
  std::string root_file_;
  scene::Root root_;
  scene::Map map_;
};

}  // namespace ptm
