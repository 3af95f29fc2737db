#pragma once

#include "lib/client/cache.h"
#include "lib/client/geometry.h"
#include "lib/client/scene_fetcher.h"
#include "lib/geometry/camera.h"
#include "lib/geometry/placement.h"

namespace ptm {

/// Where a camera is, or may soon be.
struct Place {
  uint32_t district = 0;
  std::optional<uint32_t> cell;  ///< None outside, and while the district's page has not come.

  bool operator==(const Place&) const = default;
};

/// What a client has downloaded of a scene's pages and pieces.
class GeometryStore {
 public:
  /// What no sample saw is in the PVS all the same, and now and then shows.
  static constexpr double kLeastShare = 1e-4;

  /// The fetcher must have the map.
  GeometryStore(SceneFetcher& fetcher, Cache& cache);

  /// Changes whenever something comes or goes.
  [[nodiscard]] uint64_t revision() const { return revision_; }
  /// These are null for what is not here.
  [[nodiscard]] const scene::Page* page(uint32_t district) const { return pages_[district].get(); }
  [[nodiscard]] const Geometry* piece(uint32_t number) const { return finest(number).get(); }
  [[nodiscard]] const CellLinks* links(const Place& place) const;

  [[nodiscard]] Place place_at(const glm::dvec3& point) const;
  /// The cells that may be seen from there. Without its links, those are all that are here.
  [[nodiscard]] std::vector<uint32_t> cells_to_draw(const Place& place) const;
  /// A piece that has come is held back until `is_ready` has said so once.
  void release(const std::function<bool(const Geometry&)>& is_ready);
  [[nodiscard]] bool is_held_back(uint32_t piece) const { return held_back_.contains(piece); }
  /// What is here of them, in the order of the cells.
  [[nodiscard]] std::vector<PlacedMeshes> meshes(std::span<const uint32_t> cells) const;

  struct Need {
    const scene::PieceEntry* entry;
    double share;  ///< Of the picture, and never 0.
  };
  /// What a cell's share counts for. At 0, the cell is left out.
  using Weigh = std::function<double(uint32_t cell, double share)>;
  /// The pieces that a place needs, ascending; none until its page is here.
  [[nodiscard]] std::vector<Need> needs(const Place& place, const Weigh& weigh = {}) const;
  /// Those of them that are not here.
  [[nodiscard]] std::vector<Need> missing(const Place& place, const Weigh& weigh = {}) const;
  /// About how much of a cell is not here, from 0 to 1.
  [[nodiscard]] double missing_share(const scene::PieceEntry& cell) const;
  /// Cells count for less if their district is out of view.
  [[nodiscard]] Weigh weigh_by_district(const Camera& camera) const;

  /// Whether a page or base that is missing is not coming either, and may be asked for.
  [[nodiscard]] bool is_to_ask(Item item) const;
  void fetch_page(uint32_t district);
  /// In one range, from the first to the last of these.
  void fetch_bases(std::span<const scene::PieceEntry> bases);
  void fetch_details(uint32_t piece, size_t levels);
  void drop(Item item);

 private:
  struct Held {
    std::shared_ptr<const Geometry> base;
    std::shared_ptr<const Geometry> refined;
  };

  [[nodiscard]] const std::shared_ptr<const Geometry>& finest(uint32_t number) const;
  bool admit(Item item, uint64_t size);

  SceneFetcher& fetcher_;
  Cache& cache_;
  std::shared_ptr<const scene::Map> map_;
  std::vector<std::shared_ptr<const scene::Page>> pages_;
  std::vector<Box> district_boxes_;
  std::map<uint32_t, Held> pieces_;
  std::set<uint32_t> held_back_;
  uint64_t revision_ = 0;
};

}  // namespace ptm
