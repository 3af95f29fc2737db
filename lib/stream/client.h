#pragma once
// The walkthrough client. It decides what to fetch and what to keep resident; drawing is for the
// caller.

#include "lib/base/log.h"
#include "lib/stream/budget.h"
#include "lib/stream/motion.h"
#include "lib/stream/policy.h"
#include "lib/stream/runs.h"

namespace ptm {

struct ClientOptions {
  Policy policy = Policy::best;
  std::optional<uint64_t> memory;  ///< The paper's M: bytes of texture in OpenGL.
  std::optional<uint64_t> memory_at_rest;
  std::optional<double> max_wait;  ///< Its δt_max: seconds that one level may take to download.
  double max_wait_at_rest = std::numeric_limits<double>::infinity();
  double static_after = 1;  ///< Seconds without movement before the resting limits apply.
  uint64_t cache = uint64_t{2} << 30;
  SimulatedLink link;
};

class Client {
 public:
  Client(const Location& root, const ClientOptions& options, Pace pace, Log& log);

  /// Without a viewpoint, the scene's first is used once it is known. `picture` is in pixels.
  void look(const std::optional<Viewpoint>& view, glm::uvec2 picture);

  /// One frame's decisions at time `now`. Returns whether any texture's resident levels changed.
  /// At the real pace this never waits.
  bool step(double now);
  /// At the simulated pace: lives through all that happens until `time`.
  void run_until(double time);
  /// At the simulated pace: rests until nothing more is wanted.
  void settle();

  [[nodiscard]] double now() const { return now_; }
  [[nodiscard]] const Loader& loader() const { return loader_; }
  [[nodiscard]] const Supplier& supplier() const { return supplier_; }
  /// Empty until the map has arrived.
  [[nodiscard]] const std::optional<Store>& store() const { return store_; }
  /// Of the current PVS, those that are there, ascending.
  [[nodiscard]] const std::vector<uint32_t>& cells_to_draw() const { return to_draw_; }
  /// Whether it has once had all the cells in view that it was going to get.
  [[nodiscard]] bool has_had_a_view() const { return has_had_a_view_; }
  [[nodiscard]] size_t resident_levels(uint32_t texture) const { return resident_[texture]; }
  /// Section 7.1 of the paper: the share of their levels that the textures of the PVS have
  /// downloaded.
  [[nodiscard]] double quality() const;

 private:
  [[nodiscard]] double rest_begins() const { return motion_.changed_at() + options_.static_after; }
  void appraise(const Observer& observer);
  /// False while the first view is on its way, which nothing else may hold up.
  bool hurry_for_the_view();
  /// For something that the view lacks. Warns if the cache is why not.
  bool will_come(Item item);
  void fetch_run(Run bases);
  /// Sets the resident levels, and returns how many of each texture there is memory for.
  std::vector<size_t> share_memory(uint64_t memory);
  void fetch_wishes(std::span<const size_t> granted, double max_wait);

  ClientOptions options_;
  Log& log_;
  Loader loader_;
  Supplier supplier_;
  std::optional<Store> store_;
  Motion motion_;
  std::optional<Viewpoint> view_;
  glm::uvec2 picture_{1};
  double now_ = 0;

  // These are kept for as long as the observer and the geometry stay the same.
  std::optional<Observer> observer_;
  uint64_t revision_ = 0;
  Outlook outlook_;
  Appraisal appraisal_;
  std::vector<VisibleCell> in_view_;

  bool has_had_a_view_ = false;
  bool warned_of_cache_ = false;
  std::vector<uint32_t> to_draw_;
  std::vector<size_t> resident_;
};

}  // namespace ptm
