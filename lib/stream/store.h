#pragma once

#include <atomic>

#include "formats/cells/links.h"
#include "formats/scene/map.h"
#include "formats/scene/root.h"
#include "lib/stream/setbacks.h"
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
  Store(Loader& loader, std::string root_file, uint64_t limit);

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
  /// Why a piece has not come in spite of its tries; empty if none is missing so.
  [[nodiscard]] std::string loss() const { return setbacks_.loss(now_); }
  /// Whether the server has another scene now. Nothing more is asked for then.
  [[nodiscard]] bool is_replaced() const { return replaced_; }

  enum class Need : uint8_t {
    now,
    soon,   ///< Evicts nothing that is in use.
    later,  ///< Also waits for the link to have spare time, and evicts nothing for geometry.
  };

  /// Null until they have arrived; asks for them.
  const CellLinks* use_links(uint32_t cell, Need need);

  enum class Supply : uint8_t { complete, coming, over_limit };
  /// Asks for what is missing of the cells' geometry, in the order given.
  Supply use_geometry(std::span<const uint32_t> cells, Need need);

  /// Keeps the first `levels` from eviction.
  void use_texture(uint32_t index, size_t levels);
  /// Of its next level, the bytes that have not been asked for.
  [[nodiscard]] uint64_t bytes_to_ask(uint32_t index) const;
  /// Asks for as many of them as the link has time for, if there is room for the level.
  void request_next_level(uint32_t index);

 private:
  struct Cell {
    std::optional<CellLinks> links;
    bool links_requested = false;
    std::shared_ptr<const Geometry> geometry;
    bool geometry_requested = false;
    uint64_t last_used = 0;
  };
  /// A level that is on its way, in bursts.
  struct Download {
    Download(TextureLevels from, uint64_t room)
        : levels(std::move(from)),
          range(levels.next_range()),
          bytes(range.size()),
          reserved(room) {}

    TextureLevels levels;  ///< The thread that stores the last burst adds the level here.
    ByteRange range;
    Bytes bytes;
    std::atomic<uint64_t> stored = 0;
    uint64_t reserved;
    uint64_t asked = 0;
    uint64_t delivered = 0;
    size_t bursts_in_flight = 0;
  };
  struct Texture {
    TextureLevels levels;
    std::shared_ptr<Download> download;
    size_t levels_in_use = 0;
    uint64_t last_used = 0;
  };

  using Part = Setbacks::Part;

  /// For a file without which there is nothing to draw.
  void request_vital(Part part, const std::string& file, const Loader::Decode& decode);
  void request_map_and_previews();
  void note_failure(const std::vector<Setbacks::Piece>& pieces, const Loader::Failure& failure);
  [[nodiscard]] bool may_try(Setbacks::Piece piece) const {
    return !replaced_ && setbacks_.may_ask(piece, now_);
  }
  [[nodiscard]] bool may_ask(Need need) const {
    return need == Need::later ? loader_.has_spare_time() : loader_.has_room();
  }
  [[nodiscard]] bool lacks_geometry(uint32_t cell) const;
  [[nodiscard]] uint64_t geometry_size(uint32_t cell) const;
  /// The run of cells to fetch along with `cell`, which is one of the ascending `wanted`.
  [[nodiscard]] std::vector<uint32_t> run_around(uint32_t cell,
                                                 std::span<const uint32_t> wanted) const;
  void request_geometry(const std::vector<uint32_t>& run);
  void request_burst(uint32_t index);
  /// Counts `bytes` as held, if they fit or can be made to.
  bool reserve(uint64_t bytes, Need need);
  bool evict_one(Need need);

  Loader& loader_;
  std::string root_file_;
  Setbacks setbacks_;
  bool checking_root_ = false;
  bool replaced_ = false;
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
