#include "lib/stream/store.h"

#include <algorithm>
#include <utility>

#include "formats/scene/pack.h"
#include "formats/scene/previews.h"

namespace ptm {
namespace {

/// About what the headers of a request and its response take.
constexpr uint64_t kRequestCost = 400;

std::shared_ptr<const Store::Geometry> geometry_of(std::vector<Mesh> meshes,
                                                   const scene::Root& root) {
  std::vector<Material> materials;
  materials.reserve(meshes.size());
  for (const Mesh& mesh : meshes) materials.push_back(root.materials[mesh.material]);
  const Box bounds = bounds_of(meshes);
  return std::make_shared<Store::Geometry>(
      Store::Geometry{std::move(meshes), bounds, drawn_textures(materials)});
}

}  // namespace

Store::Store(Loader& loader, std::string root_file, uint64_t limit)
    : loader_(loader), root_file_(std::move(root_file)), limit_(limit) {
  request_vital(Part::root, root_file_, [this](ByteSpan bytes) -> Loader::Delivery {
    return [this, root = std::make_shared<const scene::Root>(scene::decode_root(bytes))] {
      root_ = root;
      textures_.resize(root->textures.size());
    };
  });
}

void Store::request_vital(Part part, const std::string& file, const Loader::Decode& decode) {
  const auto decode_and_note = [this, part, decode](ByteSpan bytes) {
    return [this, part, deliver = decode(bytes)] {
      setbacks_.arrived({part});
      deliver();
    };
  };
  loader_.submit({file}, now_, decode_and_note,
                 [this, part, file, decode](const Loader::Failure& failure) {
                   setbacks_.failed(std::array{Setbacks::Piece{part}}, failure, now_);
                   if (!setbacks_.may_ask({part}, now_)) throw FileError(failure.error);
                   request_vital(part, file, decode);
                 });
}

/// A rebuild takes the old scene's files away, so a file that is gone is a reason to look at the
/// root.
void Store::note_failure(const std::vector<Setbacks::Piece>& pieces,
                         const Loader::Failure& failure) {
  setbacks_.failed(pieces, failure, now_);
  if (failure.arrived || replaced_ || std::exchange(checking_root_, true)) return;
  loader_.submit(
      {root_file_}, now_,
      [this, known = root_](ByteSpan bytes) {
        return [this, differs = scene::decode_root(bytes) != *known] {
          replaced_ = differs;
          checking_root_ = false;
        };
      },
      [this](const Loader::Failure&) { checking_root_ = false; });
}

void Store::begin_step(double now) {
  now_ = now;
  ++step_;
  loader_.deliver(now);
  if (root_ && !asked_for_map_) request_map_and_previews();
}

void Store::request_map_and_previews() {
  asked_for_map_ = true;
  request_vital(Part::map, root_->map_file, [this](ByteSpan bytes) -> Loader::Delivery {
    return [this, map = std::make_shared<const scene::Map>(scene::decode_map(bytes))] {
      map_ = map;
      cells_.resize(map->cells.size());
    };
  });
  if (textures_.empty()) return;
  request_vital(Part::previews, root_->previews_file,
                [this, count = textures_.size()](ByteSpan bytes) -> Loader::Delivery {
                  std::vector<TextureLevels> previews;
                  for (const ByteSpan prefix : scene::decode_previews(bytes, count)) {
                    previews.push_back(prefix.empty() ? TextureLevels() : TextureLevels(prefix));
                  }
                  return [this, previews] {
                    for (size_t i = 0; i < previews.size(); ++i) {
                      textures_[i].levels = previews[i];
                      held_ += previews[i].held_size();
                    }
                    reserve(0, Need::now);
                  };
                });
}

const CellLinks* Store::use_links(uint32_t cell, Need need) {
  Cell& state = cells_[cell];
  if (!state.links_requested && may_ask(need) && may_try({Part::links, cell})) {
    state.links_requested = true;
    const scene::CellEntry& entry = map_->cells[cell];
    loader_.submit(
        {map_->packs[entry.pack], entry.links}, now_,
        [this, cell, map = map_](ByteSpan bytes) -> Loader::Delivery {
          return [this, cell, links = scene::decode_links(bytes, *map, cell)] {
            cells_[cell].links = links;
            setbacks_.arrived({Part::links, cell});
          };
        },
        [this, cell](const Loader::Failure& failure) {
          cells_[cell].links_requested = false;
          note_failure({{Part::links, cell}}, failure);
        });
  }
  return state.links ? &*state.links : nullptr;
}

bool Store::lacks_geometry(uint32_t cell) const {
  return map_->cells[cell].triangles > 0 && !cells_[cell].geometry;
}

uint64_t Store::geometry_size(uint32_t cell) const {
  const scene::CellEntry& entry = map_->cells[cell];
  return (entry.triangles * sizeof(Triangle)) + (entry.vertices * sizeof(Vertex));
}

/// Cells lie in the order of the tree, so neighbours mostly follow each other. A gap is fetched too
/// where that takes less time than the wait for one more request.
std::vector<uint32_t> Store::run_around(uint32_t cell, std::span<const uint32_t> wanted) const {
  const LinkMeter& meter = loader_.meter();
  const double wait = meter.latency() / Loader::kMaxInFlight;
  const auto worth_crossing = [&](uint64_t gap) {
    return gap <= kRequestCost || static_cast<double>(gap) * meter.seconds_per_byte() < wait;
  };
  const std::vector<scene::CellEntry>& entries = map_->cells;
  const auto at = std::ranges::lower_bound(wanted, cell);
  auto first = at;
  auto last = at;
  const auto joins = [&](uint32_t before, uint32_t after) {
    const ByteRange gap{entries[before].geometry.end, entries[after].geometry.begin};
    return entries[before].pack == entries[after].pack && worth_crossing(gap.size()) &&
           std::max(entries[after].geometry.end, entries[*last].geometry.end) -
                   std::min(entries[before].geometry.begin, entries[*first].geometry.begin) <=
               loader_.burst_size();
  };
  while (last + 1 != wanted.end() && joins(*last, *(last + 1))) ++last;
  while (first != wanted.begin() && joins(*(first - 1), *first)) --first;
  return {first, last + 1};
}

void Store::request_geometry(const std::vector<uint32_t>& run) {
  for (const uint32_t cell : run) cells_[cell].geometry_requested = true;
  const scene::CellEntry& first = map_->cells[run.front()];
  const ByteRange range{first.geometry.begin, map_->cells[run.back()].geometry.end};
  loader_.submit(
      {map_->packs[first.pack], range}, now_,
      [this, run, range, map = map_, root = root_](ByteSpan bytes) -> Loader::Delivery {
        std::vector<std::shared_ptr<const Geometry>> decoded;
        for (const uint32_t cell : run) {
          const ByteRange own = map->cells[cell].geometry;
          const ByteSpan piece = bytes.subspan(own.begin - range.begin, own.size());
          decoded.push_back(geometry_of(
              scene::decode_cell(piece, *map, cell, root->grid, root->materials.size()), *root));
        }
        return [this, run, decoded] {
          for (size_t i = 0; i < run.size(); ++i) {
            cells_[run[i]].geometry = decoded[i];
            cells_[run[i]].geometry_requested = false;
            setbacks_.arrived({Part::geometry, run[i]});
          }
        };
      },
      [this, run](const Loader::Failure& failure) {
        std::vector<Setbacks::Piece> pieces;
        for (const uint32_t cell : run) {
          cells_[cell].geometry_requested = false;
          held_ -= geometry_size(cell);
          pieces.push_back({Part::geometry, cell});
        }
        note_failure(pieces, failure);
      });
}

Store::Supply Store::use_geometry(std::span<const uint32_t> cells, Need need) {
  std::vector<uint32_t> wanted;
  Supply supply = Supply::complete;
  for (const uint32_t cell : cells) {
    if (need != Need::later) cells_[cell].last_used = step_;
    if (cells_[cell].geometry_requested) supply = Supply::coming;
    if (lacks_geometry(cell) && !cells_[cell].geometry_requested && may_try({Part::geometry, cell}))
      wanted.push_back(cell);
  }
  std::ranges::sort(wanted);
  for (const uint32_t cell : cells) {
    if (!std::ranges::binary_search(wanted, cell)) continue;
    if (!may_ask(need)) return Supply::coming;
    if (!reserve(geometry_size(cell), need))
      return supply == Supply::coming ? supply : Supply::over_limit;
    std::vector<uint32_t> run = run_around(cell, wanted);
    std::erase_if(run, [&](uint32_t other) {
      return other != cell && !reserve(geometry_size(other), std::max(need, Need::soon));
    });
    request_geometry(run);
    std::erase_if(wanted, [&](uint32_t other) { return cells_[other].geometry_requested; });
    supply = Supply::coming;
  }
  return supply;
}

void Store::use_texture(uint32_t index, size_t levels) {
  textures_[index].last_used = step_;
  textures_[index].levels_in_use = levels;
}

uint64_t Store::bytes_to_ask(uint32_t index) const {
  const Texture& texture = textures_[index];
  return texture.levels.next_range().size() - (texture.download ? texture.download->asked : 0);
}

void Store::request_next_level(uint32_t index) {
  Texture& texture = textures_[index];
  const TextureLevels& levels = texture.levels;
  if (!may_try({Part::texture, index})) return;
  if (!texture.download && loader_.has_spare_time()) {
    // Its last level may free more than it takes, but not before it is there.
    const uint64_t room = std::max(levels.held_size(), levels.next_held_size()) -
                          levels.held_size() + levels.next_range().size();
    if (!reserve(room, Need::soon)) return;
    texture.download = std::make_shared<Download>(levels, room);
    request_burst(index);
  }
  while (texture.download && bytes_to_ask(index) > 0 && loader_.has_spare_time())
    request_burst(index);
}

void Store::request_burst(uint32_t index) {
  Texture& texture = textures_[index];
  const std::shared_ptr<Download> download = texture.download;
  const uint64_t offset = download->asked;
  download->asked = std::min(download->range.size(), offset + loader_.burst_size());
  ++download->bursts_in_flight;
  const auto store = [this, &texture, index, download, offset](ByteSpan bytes) {
    copy_bytes(bytes, download->bytes.data() + offset);
    const uint64_t stored = download->stored += bytes.size();
    if (stored == download->range.size()) download->levels.add_next(download->bytes);
    return [this, &texture, index, download, size = bytes.size()] {
      --download->bursts_in_flight;
      download->delivered += size;
      if (download->delivered < download->range.size()) return;
      held_ =
          held_ + download->levels.held_size() - texture.levels.held_size() - download->reserved;
      texture.levels = download->levels;
      texture.download.reset();
      setbacks_.arrived({Part::texture, index});
    };
  };
  // The level's other bursts may still come, but can no longer complete it.
  const auto abandon = [this, &texture, index, download](const Loader::Failure& failure) {
    if (texture.download != download) return;
    held_ -= download->reserved;
    texture.download.reset();
    note_failure({{Part::texture, index}}, failure);
  };
  const ByteRange burst{download->range.begin + offset, download->range.begin + download->asked};
  loader_.submit({root_->textures[index].file, burst}, now_, store, abandon);
}

bool Store::reserve(uint64_t bytes, Need need) {
  if (bytes > limit_) return false;
  while (held_ + bytes > limit_) {
    if (need == Need::later || !evict_one(need)) return false;
  }
  held_ += bytes;
  return true;
}

/// Geometry that is needed now may take the place of texture levels that are in use. A step asks
/// for geometry before it says which those are, so the last step's count as in use too.
bool Store::evict_one(Need need) {
  const auto texture_age = [&](const Texture& texture) -> uint64_t {
    if (texture.download ? texture.download->bursts_in_flight > 0 : texture.levels.count() <= 1)
      return 0;
    const uint64_t unused_for = step_ - texture.last_used;
    if (unused_for > 1 || texture.levels.count() > texture.levels_in_use) return unused_for + 2;
    return need == Need::now ? 1 : 0;
  };
  const auto cell_age = [&](const Cell& cell) -> uint64_t {
    const uint64_t unused_for = step_ - cell.last_used;
    return cell.geometry && unused_for > (need == Need::now ? 0 : 1) ? unused_for + 2 : 0;
  };
  const auto texture = std::ranges::max_element(
      textures_, {}, [&](const Texture& t) { return std::pair(texture_age(t), t.levels.count()); });
  const auto cell = std::ranges::max_element(cells_, {}, cell_age);
  const uint64_t oldest_texture = texture == textures_.end() ? 0 : texture_age(*texture);
  const uint64_t oldest_cell = cell == cells_.end() ? 0 : cell_age(*cell);
  if (oldest_cell > oldest_texture) {
    cell->geometry.reset();
    held_ -= geometry_size(static_cast<uint32_t>(cell - cells_.begin()));
  } else if (oldest_texture > 0 && texture->download) {
    held_ -= std::exchange(texture->download, nullptr)->reserved;
  } else if (oldest_texture > 0) {
    TextureLevels& levels = texture->levels;
    held_ -= levels.held_size();
    levels.drop_finest();
    held_ += levels.held_size();
  }
  return oldest_cell > 0 || oldest_texture > 0;
}

}  // namespace ptm
