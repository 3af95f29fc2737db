#include "lib/client/geometry_store.h"

#include <algorithm>

namespace ptm {
namespace {

uint64_t decoded_size(const scene::Page& page) {
  uint64_t bytes = std::span(page.tree.nodes).size_bytes() + std::span(page.directory).size_bytes();
  for (const CellLinks& links : page.links) {
    bytes += std::span(links.neighbours).size_bytes() + std::span(links.pvs).size_bytes() +
             std::span(links.coverage).size_bytes() + std::span(links.materials).size_bytes();
  }
  return bytes;
}

}  // namespace

GeometryStore::GeometryStore(SceneFetcher& fetcher, Cache& cache)
    : fetcher_(fetcher),
      cache_(cache),
      map_(fetcher.map()),
      pages_(map_->districts.size()),
      district_boxes_(map_->tree.cell_boxes()) {}

const std::shared_ptr<const Geometry>& GeometryStore::finest(uint32_t number) const {
  static const std::shared_ptr<const Geometry> none;
  const auto found = pieces_.find(number);
  if (found == pieces_.end()) return none;
  return found->second.refined ? found->second.refined : found->second.base;
}

const CellLinks* GeometryStore::links(const Place& place) const {
  const scene::Page* own = page(place.district);
  return own != nullptr && place.cell ? &own->links[*place.cell - own->first_cell] : nullptr;
}

Place GeometryStore::place_at(const glm::dvec3& point) const {
  const uint32_t district = map_->district_at(point);
  const scene::Page* own = page(district);
  if (own == nullptr || district == map_->outside()) return {district};
  return {district, own->first_cell + *own->tree.cell_at(point)};
}

std::vector<uint32_t> GeometryStore::cells_to_draw(const Place& place) const {
  std::vector<uint32_t> cells;
  if (const CellLinks* own = links(place)) {
    std::ranges::copy_if(own->pvs, std::back_inserter(cells),
                         [&](uint32_t cell) { return pieces_.contains(cell); });
    return cells;
  }
  for (const auto& [number, held] : pieces_) {
    if (number < map_->cell_count()) cells.push_back(number);
  }
  return cells;
}

void GeometryStore::release(const std::function<bool(const Geometry&)>& is_ready) {
  revision_ += std::erase_if(held_back_, [&](uint32_t number) { return is_ready(*piece(number)); });
}

std::vector<PlacedMeshes> GeometryStore::meshes(std::span<const uint32_t> cells) const {
  std::vector<PlacedMeshes> placed;
  const auto add = [&](uint32_t number, const glm::mat4& transform) {
    if (const auto& geometry = finest(number))
      placed.push_back({{geometry, &geometry->meshes}, transform});
  };
  for (const uint32_t cell : cells) {
    add(cell, glm::mat4(1));
    for (const auto& [shape, transform] : piece(cell)->piece.placements) add(shape, transform);
  }
  within_limit(triangle_count(placed), kMaxTriangles, "triangles");
  return placed;
}

GeometryStore::Weigh GeometryStore::weigh_by_district(const Camera& camera) const {
  constexpr double kOutOfView = 0.15;
  return [this, &camera](uint32_t cell, double share) {
    return share * (camera.may_see(district_boxes_[map_->district_of(cell)]) ? 1 : kOutOfView);
  };
}

double GeometryStore::missing_share(const scene::PieceEntry& cell) const {
  if (!pieces_.contains(cell.piece) || is_held_back(cell.piece)) return 1;
  const auto lacking =
      std::ranges::count_if(cell.shapes, [&](uint32_t shape) { return !pieces_.contains(shape); });
  return static_cast<double>(lacking) / static_cast<double>(cell.shapes.size() + 1);
}

std::vector<GeometryStore::Need> GeometryStore::needs(const Place& place,
                                                      const Weigh& weigh) const {
  const scene::Page* own = page(place.district);
  if (own == nullptr) return {};
  std::map<const scene::PieceEntry*, double> shares;
  const auto add = [&](uint32_t cell, double share) {
    const scene::PieceEntry& entry = own->entry(cell);
    if (entry.base.size() == 0) return;
    share = weigh ? weigh(cell, share + kLeastShare) : share + kLeastShare;
    if (share == 0) return;
    shares[&entry] += share;
    for (const uint32_t shape : entry.shapes)
      shares[&own->entry(shape)] += share / static_cast<double>(entry.shapes.size());
  };
  if (const CellLinks* seen = links(place)) {
    for (size_t i = 0; i < seen->pvs.size(); ++i) add(seen->pvs[i], seen->coverage[i].share());
  } else {
    for (uint32_t cell = 0; cell < map_->cell_count(); ++cell) add(cell, 1.0 / map_->cell_count());
  }
  std::vector<Need> needs;
  needs.reserve(shares.size());
  for (const auto& [entry, share] : shares) needs.push_back({entry, share});
  return needs;
}

std::vector<GeometryStore::Need> GeometryStore::missing(const Place& place,
                                                        const Weigh& weigh) const {
  std::vector<Need> all = needs(place, weigh);
  std::erase_if(all, [&](const Need& need) { return pieces_.contains(need.entry->piece); });
  return all;
}

bool GeometryStore::admit(Item item, uint64_t size) {
  fetcher_.note_whole(item);
  if (!cache_.admit(item, size)) return false;
  ++revision_;
  return true;
}

bool GeometryStore::is_to_ask(Item item) const {
  return fetcher_.is_to_ask(item) && cache_.may_admit(item);
}

void GeometryStore::fetch_page(uint32_t district) {
  const Item item{Item::Kind::page, district};
  if (!is_to_ask(item)) return;
  fetcher_.ask({item}, request_for(map_->pages, map_->districts[district].page),
               [this, item, map = map_](ByteSpan bytes) -> Delivery {
                 return [this, item,
                         decoded = std::make_shared<const scene::Page>(
                             scene::decode_page(bytes, *map, item.index))] {
                   if (admit(item, decoded_size(*decoded))) pages_[item.index] = decoded;
                 };
               });
}

void GeometryStore::fetch_bases(std::span<const scene::PieceEntry> bases) {
  const ByteRange run{bases.front().base.begin, bases.back().base.end};
  std::vector<scene::PieceEntry> entries;
  std::vector<Item> items;
  for (const scene::PieceEntry& entry : bases) {
    expect(entry.base.begin >= run.begin && entry.base.end <= run.end, "two pages disagree");
    const Item item{Item::Kind::base, entry.piece};
    if (pieces_.contains(entry.piece) || !is_to_ask(item)) continue;
    entries.push_back(entry);
    items.push_back(item);
  }
  if (items.empty()) return;
  fetcher_.ask(
      items, request_for(map_->bases, run),
      [this, entries, items, run, map = map_](ByteSpan bytes) -> Delivery {
        std::vector<std::shared_ptr<const Geometry>> decoded;
        for (const scene::PieceEntry& entry : entries) {
          const ByteSpan record =
              ByteRange{entry.base.begin - run.begin, entry.base.end - run.begin}.of(bytes);
          decoded.push_back(
              std::make_shared<Geometry>(scene::decode_base(record, *map, entry), map->materials));
        }
        return [this, items, decoded] {
          for (size_t i = 0; i < items.size(); ++i) {
            if (!admit(items[i], decoded[i]->size())) continue;
            pieces_[items[i].index].base = decoded[i];
            held_back_.insert(items[i].index);
          }
        };
      });
}

void GeometryStore::fetch_details(uint32_t piece, size_t levels) {
  const Item item{Item::Kind::details, piece};
  const std::shared_ptr<const Geometry> had = finest(piece);
  if (!had || !is_to_ask(item)) return;
  fetcher_.ask({item}, request_for(map_->details, had->piece.details_for(levels)),
               [this, item, had, map = map_](ByteSpan bytes) -> Delivery {
                 scene::Piece more = had->piece;
                 more.add_details(bytes, item.index);
                 return
                     [this, item,
                      refined = std::make_shared<const Geometry>(std::move(more), map->materials)] {
                       if (!pieces_.contains(item.index) || !admit(item, refined->size())) return;
                       // Making room may have taken its base.
                       const auto held = pieces_.find(item.index);
                       if (held == pieces_.end()) {
                         cache_.hold(item, 0);
                       } else {
                         held->second.refined = refined;
                       }
                     };
               });
}

void GeometryStore::drop(Item item) {
  ++revision_;
  cache_.hold(item, 0);
  if (item.kind == Item::Kind::page) {
    pages_[item.index].reset();
  } else if (item.kind == Item::Kind::details) {
    pieces_.at(item.index).refined.reset();
  } else {
    pieces_.erase(item.index);
    held_back_.erase(item.index);
    cache_.hold({Item::Kind::details, item.index}, 0);
  }
}

}  // namespace ptm
