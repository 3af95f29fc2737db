#pragma once
// The walkthrough client. It is told the time, the camera and the replies, and says what to fetch
// and what to draw. It has no threads, clock or I/O, so every front end drives this same one.

#include "lib/client/budget.h"
#include "lib/client/motion.h"
#include "lib/client/policy.h"
#include "lib/client/runs.h"
#include "lib/client/shown_stand_ins.h"

namespace ptm {

struct ClientOptions {
  Policy policy = Policy::best;
  Maps maps = Maps::all;
  Reach reach = Reach::around;     ///< Only the policy `best` heeds it.
  std::optional<uint64_t> memory;  ///< The paper's M: bytes of texture on the GPU.
  std::optional<uint64_t> memory_at_rest;
  std::optional<double> max_wait;  ///< Its δt_max: seconds that one level may take to download.
  double max_wait_at_rest = std::numeric_limits<double>::infinity();
  double static_after = 1;  ///< Seconds without movement before the resting limits apply.
  /// 2 GiB, or a quarter of all addresses if that is less.
  uint64_t cache = std::min<uint64_t>(uint64_t{2} << 30, (SIZE_MAX / 4) + 1);
};

class SceneClient {
 public:
  /// Asks for the root at once.
  SceneClient(std::string root_file, const ClientOptions& options)
      : options_(options), fetcher_(requests_, std::move(root_file)) {}
  SceneClient(const SceneClient&) = delete;
  SceneClient& operator=(const SceneClient&) = delete;
  ~SceneClient() = default;

  RequestQueue& requests() { return requests_; }
  [[nodiscard]] const RequestQueue& requests() const { return requests_; }

  /// Without a viewpoint, the scene's first is used once it is known. `picture` is in pixels.
  void look(const std::optional<Viewpoint>& view, glm::uvec2 picture);
  void set_memory(std::optional<uint64_t> moving, std::optional<uint64_t> at_rest);
  void set_reach(Reach reach);
  /// One frame's decisions, `now` seconds after the start. Returns whether any texture's resident
  /// levels changed, in which case a further step may change more.
  bool step(double now);

  [[nodiscard]] double now() const { return now_; }
  /// From then on, a step has the limits for a camera at rest.
  [[nodiscard]] double rest_begins() const { return motion_.changed_at() + options_.static_after; }
  [[nodiscard]] bool is_at_rest() const { return now_ >= rest_begins(); }
  /// Whether the last step was at rest, and nothing is on its way.
  [[nodiscard]] bool is_settled() const { return is_at_rest() && requests_.idle(); }

  [[nodiscard]] const SceneFetcher& fetcher() const { return fetcher_; }
  /// Empty until the map has arrived.
  [[nodiscard]] const std::optional<Store>& store() const { return store_; }
  /// Whether it has once had a stand-in, or all the cells in view that it was going to get.
  [[nodiscard]] bool has_had_a_view() const {
    return has_had_its_cells_ || (store_ && fetcher_.top());
  }
  /// Whether the picture has once had holes for that reason.
  [[nodiscard]] bool cache_is_too_small() const { return cache_is_too_small_; }
  /// Section 7.1 of the paper: the share of their levels that the textures of the PVS have
  /// downloaded.
  [[nodiscard]] double quality() const;

  // What to draw, after a step and until the next reply. All but the first need the store.

  /// Of the current PVS, those that are there and not far, ascending.
  [[nodiscard]] const std::vector<uint32_t>& cells_to_draw() const { return to_draw_; }
  [[nodiscard]] const LodCut& cut() const { return visible_.waypoints.front().cut; }
  [[nodiscard]] const std::vector<ShownStandIn>& stand_ins() const { return stand_ins_; }
  /// Those of both. Their materials are those of Map::materials_to_draw().
  [[nodiscard]] std::vector<PlacedMeshes> meshes() const;
  [[nodiscard]] const Place& place() const { return visible_.waypoints.front().place; }
  [[nodiscard]] const Camera& camera() const { return visible_.waypoints.front().camera; }
  /// The levels that the GPU should have, from the smallest up.
  [[nodiscard]] std::span<const std::shared_ptr<const Image>> resident(uint32_t texture) const {
    return std::span(store_->textures[texture].images()).first(resident_[texture]);
  }

 private:
  void prioritise(const Observer& observer);
  /// False while the first view is on its way, which nothing else may hold up.
  bool hurry_for_the_view();
  /// For something that the view lacks.
  bool will_come(Item item);
  void fetch_run(Run bases);
  template <class MostLevels>
  [[nodiscard]] std::vector<TextureClaim> claims_up_to(const MostLevels& most_levels) const;
  /// Sets the resident levels, and returns how many of each texture there is memory for.
  std::vector<size_t> share_memory(uint64_t memory);
  /// Has textures decoded as far as `wanted`, and keeps no more of the others than `memory` holds.
  void decode_textures(std::span<const size_t> wanted, uint64_t memory);
  void fetch_candidates(std::span<const size_t> granted, std::span<const size_t> decoded,
                        double max_wait);

  ClientOptions options_;
  RequestQueue requests_;
  SceneFetcher fetcher_;
  std::optional<Store> store_;
  Motion motion_;
  std::optional<Viewpoint> view_;
  glm::uvec2 picture_{1};
  double now_ = 0;

  // These are kept for as long as the observer and the geometry stay the same.
  std::optional<Observer> observer_;
  uint64_t revision_ = 0;
  VisibleSet visible_;
  Priorities priorities_;
  std::vector<VisibleCell> in_view_;

  bool has_had_its_cells_ = false;
  bool cache_is_too_small_ = false;
  std::vector<uint32_t> to_draw_;
  std::vector<ShownStandIn> stand_ins_;
  std::vector<size_t> resident_;
};

}  // namespace ptm
