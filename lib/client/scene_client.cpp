#include "lib/client/scene_client.h"

#include <algorithm>

#include "lib/client/candidates.h"

namespace ptm {
namespace {

struct Limits {
  uint64_t memory;
  double max_wait;
};

/// A memory limit that is given alone holds throughout. Only the paper's policy needs a limit on
/// waiting, since the others weigh a large level against what else there is.
Limits limits_for(const ClientOptions& options, bool at_rest) {
  constexpr uint64_t kMoving = uint64_t{256} << 20;
  constexpr uint64_t kAtRest = uint64_t{1} << 30;
  constexpr double kPapersWait = 4;
  const uint64_t resting = options.memory_at_rest.value_or(options.memory.value_or(kAtRest));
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
  prioritise({view, picture_, at_rest ? glm::dvec3(0) : motion_.velocity()});
  const bool may_go_on = hurry_for_the_view();
  const Limits limits = limits_for(options_, at_rest);
  const std::vector<size_t> before = resident_;
  const std::vector<size_t> granted = share_memory(limits.memory);
  if (may_go_on) fetch_candidates(granted, limits.max_wait);

  // Making room in the cache may have taken something away.
  for (uint32_t texture = 0; texture < resident_.size(); ++texture)
    resident_[texture] = std::min(resident_[texture], store_->textures[texture].images().size());
  to_draw_ = store_->geometry.cells_to_draw(place());
  return resident_ != before;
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
  store_->cache.set_ranks(ranks_of(priorities_, visible_, *store_));
}

/// Under every policy, holes that can be closed soon come first, and all at once. On a link that is
/// too slow for that, the policy puts them in order.
bool SceneClient::hurry_for_the_view() {
  constexpr double kSoon = 1;
  GeometryStore& geometry = store_->geometry;
  const Place& here = place();
  bool is_coming = false;
  if (geometry.page(here.district) == nullptr) {
    is_coming = will_come({Item::Kind::page, here.district});
    geometry.fetch_page(here.district);
  }
  std::vector<scene::PieceEntry> to_ask;
  double bytes = 0;
  for (const auto [entry, share] : geometry.missing(here)) {
    const Item base{Item::Kind::base, entry->piece};
    is_coming = will_come(base) || is_coming;
    bytes += static_cast<double>(entry->base.size());
    if (geometry.is_to_ask(base)) to_ask.push_back(*entry);
  }
  has_had_a_view_ = has_had_a_view_ || !is_coming;
  const LinkMeter& meter = requests_.meter();
  if (bytes > meter.bytes_within(kSoon + (2 * meter.latency()))) return true;
  const RunCosts costs{kHeaderBytes, requests_.room_in_a_hurry(), meter.bytes_in_flight()};
  for (Run& run : join_into_runs(to_ask, store_->map.bases, costs)) {
    if (requests_.room_in_a_hurry() > 0) fetch_run(std::move(run));
  }
  return has_had_a_view_;
}

bool SceneClient::will_come(Item item) {
  if (fetcher_.is_coming(item) || store_->geometry.is_to_ask(item)) return true;
  if (store_->geometry.found_no_room(item)) cache_is_too_small_ = true;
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
std::vector<size_t> SceneClient::share_memory(uint64_t memory) {
  const TextureStore& textures = store_->textures;
  const auto claims_up_to = [&](const auto& most_levels) {
    std::vector<TextureClaim> claims(resident_.size());
    for (const auto& [index, worth] : priorities_.textures) {
      TextureClaim& claim = claims[index];
      claim.resident = std::min(resident_[index], textures[index].images().size());
      claim.worths = worth.keeping;
      const size_t most =
          std::min(most_levels(textures[index], claim.resident), textures[index].total());
      for (size_t n = 1; n <= most; ++n) claim.sizes.push_back(textures[index].resident_size(n));
    }
    return claims;
  };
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

void SceneClient::fetch_candidates(std::span<const size_t> granted, double max_wait) {
  for (const uint32_t texture : priorities_.uncatalogued) {
    if (requests_.has_spare_time()) store_->textures.fetch_header(texture);
  }
  if (!requests_.has_spare_time()) return;
  const CandidateLimits limits{granted, requests_.meter().bytes_within(max_wait),
                               requests_.request_cost(), requests_.burst_size()};
  for (const auto& [urgency, item, levels, bases] : candidates_of(priorities_, limits, *store_)) {
    if (item.kind == Item::Kind::texture) store_->textures.fetch(item.index, levels);
    if (item.kind == Item::Kind::details) store_->geometry.fetch_details(item.index, levels);
    if (item.kind == Item::Kind::page) store_->geometry.fetch_page(item.index);
    if (item.kind == Item::Kind::base) fetch_run(bases);
    if (!requests_.has_spare_time()) return;
  }
}

double SceneClient::quality() const {
  if (to_draw_.empty()) return 0;
  std::set<uint32_t> textures;
  for (const VisibleMesh& mesh : visible_.waypoints.front().meshes)
    store_->for_each_texture(mesh.material,
                             [&](const TextureUse& use) { textures.insert(use.texture); });
  size_t downloaded = 0;
  size_t total = 0;
  for (const uint32_t texture : textures) {
    downloaded += store_->textures[texture].count();
    total += store_->textures[texture].total();
  }
  return total == 0 ? 1 : static_cast<double>(downloaded) / static_cast<double>(total);
}

}  // namespace ptm
