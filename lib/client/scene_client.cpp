#include "lib/client/scene_client.h"

#include <algorithm>
#include <utility>

#include "lib/client/candidates.h"

namespace ptm {
namespace {

struct Limits {
  uint64_t memory;
  double max_wait;
};

/// A memory limit that is given alone holds throughout. Only the paper's policy needs a limit on
/// waiting, since the others weigh a large level against what else there is. With sheets, little is
/// resident that is not in view, so more memory would add nothing.
Limits limits_for(const ClientOptions& options, const scene::Map& map, bool at_rest) {
  constexpr uint64_t kMoving = uint64_t{256} << 20;
  constexpr uint64_t kAtRest = uint64_t{1} << 30;
  constexpr uint64_t kWithSheets = uint64_t{144} << 20;
  constexpr double kPapersWait = 4;
  const uint64_t resting = options.memory_at_rest.value_or(
      options.memory.value_or(map.has_sheets() ? kWithSheets : kAtRest));
  if (at_rest) return {resting, options.max_wait_at_rest};
  return {options.memory.value_or(std::min(kMoving, resting)),
          options.max_wait.value_or(options.policy == Policy::paper ? kPapersWait : INFINITY)};
}

/// Section 6.1: the cells in the frustum, by falling ACH.
std::vector<VisibleCell> cells_in_view(const Waypoint& waypoint, const Store& store) {
  std::vector<VisibleCell> cells;
  for (auto mesh = waypoint.meshes.begin(); mesh != waypoint.meshes.end();) {
    double ach = 0;
    std::set<uint32_t> textures;
    for (const uint32_t cell = mesh->cell; mesh != waypoint.meshes.end() && mesh->cell == cell;
         ++mesh) {
      ach += mesh->share;
      if (!waypoint.camera.may_see(mesh->bounds)) continue;
      store.for_each_texture(mesh->material,
                             [&](const TextureUse& use) { textures.insert(use.texture); });
    }
    if (!textures.empty()) cells.push_back({ach, {textures.begin(), textures.end()}});
  }
  std::ranges::stable_sort(cells, std::greater(), &VisibleCell::ach);
  return cells;
}

/// With only the mean colours of its sheets, a piece looks worse than its stand-in.
bool awaits_its_sheets(const Geometry& piece, const Store& store) {
  constexpr double kMostBare = 0.5;
  double area = 0;
  double bare = 0;
  for (const Geometry::Outline& outline : piece.outlines) {
    area += outline.area;
    if (!store.map.stand_ins || !store.map.sheet_sources.contains(outline.material)) continue;
    const auto& use = store.map.materials[outline.material].texture(TextureRole::base_color);
    if (use && store.textures[use->texture].count() == 1) bare += outline.area;
  }
  return bare > kMostBare * area;
}

}  // namespace

void SceneClient::look(const std::optional<Viewpoint>& view, glm::uvec2 picture) {
  view_ = view;
  picture_ = picture;
}

void SceneClient::set_memory(std::optional<uint64_t> moving, std::optional<uint64_t> at_rest) {
  options_.memory = moving;
  options_.memory_at_rest = at_rest;
}

void SceneClient::set_reach(Reach reach) {
  if (std::exchange(options_.reach, reach) != reach) observer_.reset();
}

bool SceneClient::step(double now) {
  now_ = now;
  fetcher_.begin_step(now);
  const scene::Root* root = fetcher_.root();
  if (root == nullptr) return false;
  Viewpoint view = view_.value_or(root->viewpoints.front());
  motion_.observe(now, view);
  if (!fetcher_.map()) return false;
  if (!store_)
    resident_.resize(store_.emplace(fetcher_, options_.cache, options_.maps).textures.size());

  view.eye -= root->origin;
  view.target -= root->origin;
  const bool at_rest = is_at_rest();
  const bool may_stop = options_.policy == Policy::best && options_.reach != Reach::all;
  const Observer observer{view, picture_, at_rest ? glm::dvec3(0) : motion_.velocity(),
                          may_stop ? 1.0 : 0.0};
  store_->geometry.release([&](const Geometry& piece) {
    return options_.policy != Policy::best || !awaits_its_sheets(piece, *store_);
  });
  prioritise(observer);
  const bool may_go_on = hurry_for_the_view();
  const Limits limits = limits_for(options_, store_->map, at_rest);
  const std::vector<size_t> before = resident_;
  const std::vector<size_t> granted = share_memory(limits.memory);
  // What a camera at rest would need stays decoded while it moves.
  const uint64_t most_memory =
      std::max(limits.memory, limits_for(options_, store_->map, true).memory);
  std::vector<size_t> decoded = share_by_worth(
      most_memory,
      claims_up_to([](const TextureLevels& levels, size_t) { return levels.total(); }));
  for (size_t i = 0; i < decoded.size(); ++i)
    decoded[i] = std::max({decoded[i], granted[i], resident_[i]});
  decode_textures(decoded, most_memory);
  if (may_go_on) fetch_candidates(granted, decoded, limits.max_wait);
  if (requests_.idle()) {
    store_->geometry.release([](const Geometry&) { return true; });
    prioritise(observer);
  }

  // Making room in the cache may have taken something away.
  for (uint32_t texture = 0; texture < resident_.size(); ++texture)
    resident_[texture] = std::min(resident_[texture], store_->textures[texture].images().size());
  to_draw_ = store_->geometry.cells_to_draw(place());
  std::erase_if(to_draw_, [&](uint32_t cell) {
    return cut().is_far(cell) || store_->geometry.is_held_back(cell);
  });
  return resident_ != before;
}

std::vector<PlacedMeshes> SceneClient::meshes() const {
  std::vector<PlacedMeshes> placed = store_->geometry.meshes(to_draw_);
  for (const ShownStandIn& shown : stand_ins_) placed.push_back(shown.seen_from(camera().eye()));
  return placed;
}

void SceneClient::prioritise(const Observer& observer) {
  constexpr double kHorizon = 8;
  if (observer == observer_ && revision_ == store_->revision()) return;
  observer_ = observer;
  revision_ = store_->revision();
  visible_ = visible_set_of(observer, kHorizon + (2 * requests_.meter().latency()), *store_);
  if (options_.policy == Policy::paper) {
    priorities_ = prioritise_as_the_paper(visible_, *store_);
    in_view_ = cells_in_view(visible_.waypoints.front(), *store_);
  } else if (options_.policy == Policy::distance) {
    priorities_ = prioritise_by_distance(visible_, *store_);
  } else {
    priorities_ = prioritise_by_error(visible_, *store_, options_.reach);
  }
  stand_ins_ = stand_ins_to_show(cut(), stand_ins_);
  store_->cache.set_ranks(ranks_of(priorities_, visible_, *store_));
}

/// Under every policy, holes that can be closed soon come first, and all at once. On a link that is
/// too slow for that, the policy puts them in order. So it does in a scan, whose stand-ins are
/// better than pieces without their sheets.
bool SceneClient::hurry_for_the_view() {
  constexpr double kSoon = 1;
  // Finer stand-ins may show that much of it is too far to matter.
  constexpr double kMostWithStandIns = 512 << 10;
  GeometryStore& geometry = store_->geometry;
  const Place& here = place();
  bool is_coming = false;
  const bool is_covered = fetcher_.top() != nullptr;
  if (geometry.page(here.district) == nullptr) {
    if (is_covered && here.district == store_->map.outside()) return true;
    is_coming = will_come({Item::Kind::page, here.district});
    geometry.fetch_page(here.district);
  }
  std::vector<scene::PieceEntry> to_ask;
  double bytes = 0;
  for (const auto [entry, share] : geometry.missing(here, cut().near_cells())) {
    const Item base{Item::Kind::base, entry->piece};
    is_coming = will_come(base) || is_coming;
    bytes += static_cast<double>(entry->base.size());
    if (geometry.is_to_ask(base)) to_ask.push_back(*entry);
  }
  has_had_its_cells_ = has_had_its_cells_ || !is_coming;
  const LinkMeter& meter = requests_.meter();
  if (bytes > meter.bytes_within(kSoon + (2 * meter.latency())) ||
      (is_covered && (bytes > kMostWithStandIns || store_->map.has_sheets())))
    return true;
  const RunCosts costs{kHeaderBytes, requests_.room_in_a_hurry(), meter.bytes_in_flight()};
  for (Run& run : join_into_runs(to_ask, store_->map.bases, costs)) {
    if (requests_.room_in_a_hurry() > 0) fetch_run(std::move(run));
  }
  return has_had_its_cells_;
}

bool SceneClient::will_come(Item item) {
  if (fetcher_.is_coming(item) || store_->geometry.is_to_ask(item)) return true;
  if (store_->cache.has_refused(item)) cache_is_too_small_ = true;
  return false;
}

/// What lies in the run's gaps is kept too, if the present page lists it.
void SceneClient::fetch_run(Run bases) {
  if (const scene::Page* page = store_->geometry.page(place().district)) {
    std::vector<scene::PieceEntry> within;
    std::ranges::copy_if(
        page->directory, std::back_inserter(within), [&](const scene::PieceEntry& entry) {
          return entry.base.size() > 0 && entry.base.begin >= bases.front().base.end &&
                 entry.base.end <= bases.back().base.begin;
        });
    std::vector<scene::PieceEntry> all;
    std::ranges::set_union(bases, within, std::back_inserter(all), {}, &scene::PieceEntry::piece,
                           &scene::PieceEntry::piece);
    bases = std::move(all);
  }
  store_->geometry.fetch_bases(bases);
}

/// Textures that the policy does not know claim nothing, and so leave the GPU.
template <class MostLevels>
std::vector<TextureClaim> SceneClient::claims_up_to(const MostLevels& most_levels) const {
  const TextureStore& textures = store_->textures;
  std::vector<TextureClaim> claims(resident_.size());
  for (const auto& [index, worth] : priorities_.textures) {
    TextureClaim& claim = claims[index];
    claim.resident = std::min(resident_[index], textures[index].images().size());
    claim.worths = worth.keeping;
    const size_t most =
        std::min(most_levels(textures[index], claim.resident), textures[index].total());
    for (size_t n = 1; n <= most && (n == 1 || worth.keeping[n - 1] > 0); ++n)
      claim.sizes.push_back(textures[index].resident_size(n));
  }
  return claims;
}

std::vector<size_t> SceneClient::share_memory(uint64_t memory) {
  if (options_.policy == Policy::paper) {
    // Section 6.2: a level is added if it is granted and here, and removed if it is no longer
    // granted.
    return resident_ = share_out(
               memory, in_view_,
               claims_up_to([](const TextureLevels&, size_t resident) { return resident + 1; }));
  }
  // Memory is not kept empty for what has yet to come.
  resident_ = share_by_worth(memory, claims_up_to([](const TextureLevels& levels, size_t) {
                               return levels.images().size();
                             }));
  return share_by_worth(
      memory, claims_up_to([](const TextureLevels& levels, size_t) { return levels.total(); }));
}

void SceneClient::decode_textures(std::span<const size_t> wanted, uint64_t memory) {
  // Up to 16 texels a side, which cost next to nothing.
  constexpr size_t kAlwaysKept = 5;
  // More would only hold up the downloads.
  constexpr size_t kDecodesAtOnce = 2;
  TextureStore& textures = store_->textures;
  uint64_t decoded = 0;
  std::vector<std::pair<double, uint32_t>> lacking;
  for (uint32_t i = 0; i < wanted.size(); ++i) {
    const TextureLevels& levels = textures[i];
    if (levels.total() == 0) continue;
    const size_t images = levels.images().size();
    decoded += levels.resident_size(images);
    if (images < std::min(wanted[i], levels.images_from(levels.count())))
      lacking.emplace_back(-priorities_.textures.at(i).keeping[images], i);
  }
  for (uint32_t i = 0; i < wanted.size() && decoded > memory; ++i) {
    const size_t images = textures[i].images().size();
    const size_t kept = std::max(wanted[i], kAlwaysKept);
    if (images <= kept) continue;
    decoded -= textures[i].resident_size(images) - textures[i].resident_size(kept);
    textures.keep_images(i, kept);
  }
  std::ranges::sort(lacking);
  for (const auto& [order, texture] : lacking) {
    if (textures.decodes_under_way() < kDecodesAtOnce) textures.decode(texture, wanted[texture]);
  }
}

void SceneClient::fetch_candidates(std::span<const size_t> granted, std::span<const size_t> decoded,
                                   double max_wait) {
  for (const uint32_t texture : priorities_.uncatalogued) {
    if (requests_.has_spare_time()) store_->textures.fetch_header(texture);
  }
  if (!requests_.has_spare_time()) return;
  const CandidateLimits limits{granted, requests_.meter().bytes_within(max_wait),
                               requests_.request_cost(), requests_.burst_size()};
  for (const auto& [urgency, item, levels, bases] : candidates_of(priorities_, limits, *store_)) {
    if (item.kind == Item::Kind::texture)
      store_->textures.fetch(item.index, levels, decoded[item.index]);
    if (item.kind == Item::Kind::stand_in) {
      const Region& region = priorities_.stand_ins.at(item).region;
      store_->stand_ins.fetch(region.stand_in->coded(), region.index);
    }
    if (item.kind == Item::Kind::details) store_->geometry.fetch_details(item.index, levels);
    if (item.kind == Item::Kind::page) store_->geometry.fetch_page(item.index);
    if (item.kind == Item::Kind::base) fetch_run(bases);
    if (!requests_.has_spare_time()) return;
  }
}

double SceneClient::quality() const {
  if (!store_ || (to_draw_.empty() && std::ranges::none_of(cut().regions, &Region::is_far)))
    return 0;
  std::set<uint32_t> textures;
  for (const VisibleMesh& mesh : visible_.waypoints.front().meshes)
    store_->for_each_texture(mesh.material,
                             [&](const TextureUse& use) { textures.insert(use.texture); });
  size_t downloaded = 0;
  size_t total = 0;
  for (const uint32_t texture : textures) {
    const TextureLevels& levels = store_->textures[texture];
    // Of a sheet, those that nothing samples are never fetched.
    const auto worth = priorities_.textures.find(texture);
    const auto unwanted = static_cast<size_t>(
        worth == priorities_.textures.end() ? 0 : std::ranges::count(worth->second.keeping, 0.0));
    downloaded += levels.count();
    total += levels.total() == 0 ? 0 : std::max(levels.count(), levels.total() - unwanted);
  }
  return total == 0 ? 1 : static_cast<double>(downloaded) / static_cast<double>(total);
}

}  // namespace ptm
