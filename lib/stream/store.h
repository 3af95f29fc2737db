#pragma once

#include "formats/cells/links.h"
#include "formats/scene/map.h"
#include "formats/scene/root.h"
#include "lib/stream/loader.h"
#include "lib/stream/texture_levels.h"

namespace ptm {

/// What a client has downloaded of a scene. It asks the loader for more when told to, and drops
/// what has gone unused longest to stay within its limit.
class Store {
 public:
  struct Geometry {
    std::vector<Mesh> meshes;
    Box bounds;
    std::vector<uint32_t> textures;  ///< Those that it is drawn with.
  };

  /// `limit` bounds decoded geometry and texture levels together.
  Store(Loader& loader, const std::string& root_file, uint64_t limit);

  /// Starts a step: takes in what has arrived. What is used in this step is safe from eviction.
  void begin_step(double now);

  /// Null until they have arrived.
  [[nodiscard]] const scene::Root* root() const { return root_.get(); }
  [[nodiscard]] const scene::Map* map() const { return map_.get(); }
  [[nodiscard]] const std::shared_ptr<const Geometry>& geometry(uint32_t cell) const {
    return cells_[cell].geometry;
  }
  [[nodiscard]] const TextureLevels& texture(uint32_t index) const {
    return textures_[index].levels;
  }
  [[nodiscard]] uint64_t held_bytes() const { return held_; }

  /// Null until they have arrived; asks for them.
  const CellLinks* use_links(uint32_t cell);

  enum class Need : uint8_t { now, soon };
  enum class Supply : uint8_t { complete, coming, over_limit };
  /// Asks for what is missing of the cells' geometry, in the order given.
  Supply use_geometry(std::span<const uint32_t> cells, Need need);

  /// Keeps the first `levels` from eviction.
  void use_texture(uint32_t index, size_t levels);
  /// Does nothing if one is on its way, or if there is no room for it.
  void request_next_level(uint32_t index);

 private:
  struct Cell {
    std::optional<CellLinks> links;
    bool links_requested = false;
    std::shared_ptr<const Geometry> geometry;
    bool geometry_requested = false;
    uint64_t last_used = 0;
  };
  struct Texture {
    TextureLevels levels;
    bool requested = false;
    size_t levels_in_use = 0;
    uint64_t last_used = 0;
  };

  void request_map_and_previews();
  [[nodiscard]] bool lacks_geometry(uint32_t cell) const;
  [[nodiscard]] uint64_t geometry_size(uint32_t cell) const;
  /// The run of cells to fetch along with `cell`, which is one of the ascending `wanted`.
  [[nodiscard]] std::vector<uint32_t> run_around(uint32_t cell,
                                                 std::span<const uint32_t> wanted) const;
  void request_geometry(const std::vector<uint32_t>& run);
  /// Counts `bytes` as held, if they fit or can be made to.
  bool reserve(uint64_t bytes, Need need);
  bool evict_one(Need need);

  Loader& loader_;
  uint64_t limit_;
  uint64_t held_ = 0;
  uint64_t step_ = 0;
  double now_ = 0;
  bool asked_for_map_ = false;
  std::shared_ptr<const scene::Root> root_;
  std::shared_ptr<const scene::Map> map_;
  std::vector<Cell> cells_;
  std::vector<Texture> textures_;
};

}  // namespace ptm
