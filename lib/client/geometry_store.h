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
  /// What is here of them, in the order of the cells.
  [[nodiscard]] std::vector<PlacedMeshes> meshes(std::span<const uint32_t> cells) const;

  struct Need {
    const scene::PieceEntry* entry;
    double share;  ///< Of the picture, and never 0.
  };
  /// The pieces that a place needs, ascending; none until its page is here. With a camera, those of
  /// districts that are out of its view count for less.
  [[nodiscard]] std::vector<Need> needs(const Place& place, const Camera* camera = nullptr) const;
  /// Those of them that are not here.
  [[nodiscard]] std::vector<Need> missing(const Place& place, const Camera* camera = nullptr) const;

  /// Whether a page or base that is missing is not coming either, and may be asked for.
  [[nodiscard]] bool is_to_ask(Item item) const;
  [[nodiscard]] bool found_no_room(Item item) const { return refused_sizes_.contains(item); }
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
  /// An item's size is known only once it is decoded, so it may come and find no room. It is then
  /// not asked for again until there is.
  bool admit(Item item, uint64_t size);

  SceneFetcher& fetcher_;
  Cache& cache_;
  std::shared_ptr<const scene::Map> map_;
  std::vector<std::shared_ptr<const scene::Page>> pages_;
  std::vector<Box> district_boxes_;
  std::map<uint32_t, Held> pieces_;
  std::map<Item, uint64_t> refused_sizes_;
  uint64_t revision_ = 0;
};

}  // namespace ptm
