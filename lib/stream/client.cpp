#include "lib/stream/client.h"

#include <algorithm>
#include <utility>

#include "lib/asset/camera.h"

namespace ptm {
namespace {

/// A cell that no sample saw is in the PVS all the same, and needs a little memory.
constexpr double kLeastAch = 1e-6;
constexpr double kPrefetchSeconds = 1.5;
constexpr size_t kMaxPrefetchedCells = 6;
/// Levels up to this many bytes come before the neighbours' cells, and larger ones after.
constexpr uint64_t kSmallLevel = 8 << 10;

struct Limits {
  uint64_t memory;
  double max_wait;
};

/// A memory limit that is given alone holds throughout.
Limits limits_for(const ClientOptions& options, bool at_rest) {
  constexpr uint64_t kMoving = uint64_t{256} << 20;
  constexpr uint64_t kAtRest = uint64_t{1} << 30;
  const uint64_t resting = options.memory_at_rest.value_or(options.memory.value_or(kAtRest));
  if (at_rest) return {resting, options.max_wait_at_rest};
  return {options.memory.value_or(std::min(kMoving, resting)), options.max_wait};
}

}  // namespace

Client::Client(const Location& root, const ClientOptions& options, Pace pace, Log& log)
    : options_(options),
      log_(log),
      loader_(root.source, options.link, pace),
      store_(loader_, root.file, options.cache) {}

void Client::look(const std::optional<Viewpoint>& view, double aspect) {
  view_ = view;
  aspect_ = aspect;
}

bool Client::step(double now) {
  now_ = now;
  store_.begin_step(now);
  if (store_.root() == nullptr) return false;
  resident_.resize(store_.root()->textures.size());
  const Viewpoint view = view_.value_or(store_.root()->viewpoints.front());
  motion_.observe(now, view);
  if (store_.map() == nullptr) return false;

  const glm::dvec3 eye = view.eye - store_.root()->origin;
  const std::optional<uint32_t> cell = store_.map()->tree.cell_at(eye);
  const CellLinks* links = cell ? store_.use_links(*cell, Store::Need::now) : nullptr;
  // Until the cell's links are here, all that is here is drawn, and nothing more is fetched.
  std::vector<Hint> hints = hints_from(links);
  const bool has_cells =
      (!cell || links != nullptr) && fetch_pvs(hints) && prefetch_ahead(eye, links);
  take_stock(hints);

  const Limits limits = limits_for(options_, now_ >= rest_begins());
  const std::vector<size_t> before = resident_;
  const std::vector<uint32_t> wanting = share_memory(view, hints, limits.memory);
  if (has_cells) {
    fetch_levels(wanting, limits.max_wait, kSmallLevel);
    prefetch_neighbours(links);
    fetch_levels(wanting, limits.max_wait, UINT64_MAX);
  }
  return resident_ != before;
}

/// Keeps the hints of the cells that are here, and notes their textures.
void Client::take_stock(std::vector<Hint>& hints) {
  std::erase_if(hints, [&](const Hint& hint) { return !store_.geometry(hint.cell); });
  to_draw_.clear();
  pvs_textures_.clear();
  for (const Hint& hint : hints) {
    to_draw_.push_back(hint.cell);
    const std::vector<uint32_t>& textures = store_.geometry(hint.cell)->textures;
    pvs_textures_.insert(pvs_textures_.end(), textures.begin(), textures.end());
  }
  std::ranges::sort(pvs_textures_);
  pvs_textures_.erase(std::unique(pvs_textures_.begin(), pvs_textures_.end()), pvs_textures_.end());
}

/// Without links, every cell may be visible, and counts by its triangles.
std::vector<Client::Hint> Client::hints_from(const CellLinks* links) const {
  std::vector<Hint> hints;
  if (links == nullptr) {
    for (const scene::CellEntry& entry : store_.map()->cells) {
      hints.push_back({static_cast<uint32_t>(hints.size()), static_cast<double>(entry.triangles)});
    }
  } else {
    for (const double ach : links->ach())
      hints.push_back({links->pvs[hints.size()], std::max(ach, kLeastAch)});
  }
  std::ranges::stable_sort(hints, std::greater(), &Hint::ach);
  return hints;
}

bool Client::fetch_pvs(std::span<const Hint> hints) {
  std::vector<uint32_t> pvs;
  pvs.reserve(hints.size());
  for (const Hint& hint : hints) pvs.push_back(hint.cell);
  const Store::Supply supply = store_.use_geometry(pvs, Store::Need::now);
  has_its_view_ = supply != Store::Supply::coming;
  if (supply == Store::Supply::over_limit && !std::exchange(warned_of_cache_, true)) {
    log_.warn("--cache is too small for the geometry in view, so the picture has holes");
  }
  // Over the limit, anything else that was fetched would only be evicted for these cells again.
  return supply == Store::Supply::complete;
}

/// Follows the camera's course from cell to cell, as long as there is an opening between them.
bool Client::prefetch_ahead(const glm::dvec3& eye, const CellLinks* links) {
  if (links == nullptr || now_ >= rest_begins()) return true;
  const double horizon = kPrefetchSeconds + (2 * loader_.meter().latency());
  std::vector<CellTree::Crossing> ahead;
  store_.map()->tree.cells_along(eye, eye + (motion_.velocity() * horizon), ahead);
  ahead.resize(std::min(ahead.size(), kMaxPrefetchedCells + 1));
  for (const CellTree::Crossing& next : std::span(ahead).subspan(1)) {
    if (!std::ranges::binary_search(links->neighbours, next.cell)) break;
    links = store_.use_links(next.cell, Store::Need::soon);
    if (links == nullptr) break;
    if (store_.use_geometry(links->pvs, Store::Need::soon) == Store::Supply::coming) return false;
  }
  return true;
}

/// No course foretells a first step or a turn. This takes only time that the link has to spare.
void Client::prefetch_neighbours(const CellLinks* links) {
  if (links == nullptr) return;
  for (const uint32_t neighbour : links->neighbours) {
    const CellLinks* next = store_.use_links(neighbour, Store::Need::later);
    if (next != nullptr) store_.use_geometry(next->pvs, Store::Need::later);
  }
}

/// Textures that the PVS does not use claim nothing, and so leave OpenGL.
std::vector<TextureClaim> Client::claims() const {
  std::vector<TextureClaim> claims(resident_.size());
  for (const uint32_t texture : pvs_textures_) {
    const TextureLevels& levels = store_.texture(texture);
    TextureClaim& claim = claims[texture];
    claim.resident = std::min(resident_[texture], levels.count());
    for (size_t n = 1; n <= std::min(claim.resident + 1, levels.total()); ++n)
      claim.sizes.push_back(levels.resident_size(n));
  }
  return claims;
}

/// Section 6.2: a level is added if it is granted and here, and removed if it is no longer granted.
std::vector<uint32_t> Client::share_memory(const Viewpoint& view, std::span<const Hint> hints,
                                           uint64_t memory) {
  const Camera camera(view, store_.root()->origin, aspect_, store_.map()->tree.bounds.diagonal());
  std::vector<VisibleCell> visible;
  for (const auto [cell, ach] : hints) {
    const Store::Geometry& geometry = *store_.geometry(cell);
    if (camera.may_see(geometry.bounds)) visible.push_back({ach, geometry.textures});
  }
  const std::vector<size_t> granted = share_out(memory, visible, claims());
  for (uint32_t texture = 0; texture < resident_.size(); ++texture) {
    resident_[texture] = std::min(granted[texture], store_.texture(texture).count());
  }
  std::vector<uint32_t> wanting;
  for (const VisibleCell& cell : visible) {
    for (const uint32_t texture : cell.textures) {
      store_.use_texture(texture, granted[texture]);
      if (granted[texture] > resident_[texture]) wanting.push_back(texture);
    }
  }
  // The paper sends all these requests at once, and the short ones are answered first.
  std::ranges::stable_sort(wanting, {}, [&](uint32_t texture) { return resident_[texture]; });
  return wanting;
}

/// Section 6.2: a level is downloaded only if that will not take too long.
void Client::fetch_levels(std::span<const uint32_t> textures, double max_wait, uint64_t max_size) {
  for (const uint32_t texture : textures) {
    const uint64_t size = store_.bytes_to_ask(texture);
    if (size <= max_size && loader_.meter().time_for(size) <= max_wait)
      store_.request_next_level(texture);
  }
}

void Client::run_until(double time) {
  // Each step adds at most one level to a texture, and a window would draw many frames meanwhile.
  constexpr int kMaxStepsAtOnce = 64;
  for (double at = now_;;) {
    for (int i = 0; step(at) && i < kMaxStepsAtOnce; ++i) {
    }
    double next = loader_.next_arrival().value_or(std::numeric_limits<double>::infinity());
    if (at < rest_begins()) next = std::min(next, rest_begins());
    if (next > time && at >= time) return;
    at = std::clamp(next, at, time);
  }
}

void Client::settle() {
  run_until(now_);
  while (!loader_.idle() || now_ < rest_begins())
    run_until(loader_.next_arrival().value_or(rest_begins()));
}

double Client::quality() const {
  size_t downloaded = 0;
  size_t total = 0;
  for (const uint32_t texture : pvs_textures_) {
    downloaded += store_.texture(texture).count();
    total += store_.texture(texture).total();
  }
  if (total == 0) return to_draw_.empty() || !pvs_textures_.empty() ? 0 : 1;
  return static_cast<double>(downloaded) / static_cast<double>(total);
}

}  // namespace ptm
