#pragma once
// The walkthrough client of Marvie and Bouatouch, section 6. It decides what to fetch and what to
// keep resident; drawing is for the caller.

#include "lib/base/log.h"
#include "lib/stream/budget.h"
#include "lib/stream/motion.h"
#include "lib/stream/store.h"

namespace ptm {

enum class Policy : uint8_t { paper };

struct ClientOptions {
  Policy policy = Policy::paper;
  std::optional<uint64_t> memory;  ///< The paper's M: bytes of texture in OpenGL.
  std::optional<uint64_t> memory_at_rest;
  double max_wait = 2;  ///< Its δt_max: seconds that one level may take to download.
  double max_wait_at_rest = std::numeric_limits<double>::infinity();
  double static_after = 1;  ///< Seconds without movement before the resting limits apply.
  uint64_t cache = uint64_t{2} << 30;
  SimulatedLink link;
};

class Client {
 public:
  Client(const Location& root, const ClientOptions& options, Pace pace, Log& log);

  /// Without a viewpoint, the scene's first is used once it is known.
  void look(const std::optional<Viewpoint>& view, double aspect);

  /// One frame's decisions at time `now`. Returns whether any texture's resident levels changed.
  /// At the real pace this never waits.
  bool step(double now);
  /// At the simulated pace: lives through all that happens until `time`.
  void run_until(double time);
  /// At the simulated pace: rests until nothing more is wanted.
  void settle();

  [[nodiscard]] double now() const { return now_; }
  [[nodiscard]] const Store& store() const { return store_; }
  [[nodiscard]] const Loader& loader() const { return loader_; }
  /// Of the current PVS, those that are there, by falling ACH.
  [[nodiscard]] const std::vector<uint32_t>& cells_to_draw() const { return to_draw_; }
  /// Whether it has all the cells in view that it is going to get.
  [[nodiscard]] bool has_its_view() const { return has_its_view_; }
  [[nodiscard]] size_t resident_levels(uint32_t texture) const { return resident_[texture]; }
  /// Section 7.1: the share of their levels that the textures of the PVS have downloaded.
  [[nodiscard]] double quality() const;

 private:
  struct Hint {
    uint32_t cell;
    double ach;
  };

  [[nodiscard]] double rest_begins() const { return motion_.changed_at() + options_.static_after; }
  [[nodiscard]] std::vector<Hint> hints_from(const CellLinks* links) const;
  /// Both are false while cells are missing, which come before all textures.
  bool fetch_pvs(std::span<const Hint> hints);
  bool prefetch_ahead(const glm::dvec3& eye, const CellLinks* links);
  void prefetch_neighbours(const CellLinks* links);
  void take_stock(std::vector<Hint>& hints);
  /// Returns the textures that were granted a level which they do not have, neediest first.
  std::vector<uint32_t> share_memory(const Viewpoint& view, std::span<const Hint> hints,
                                     uint64_t memory);
  void fetch_levels(std::span<const uint32_t> textures, double max_wait, uint64_t max_size);
  [[nodiscard]] std::vector<TextureClaim> claims() const;

  ClientOptions options_;
  Log& log_;
  Loader loader_;
  Store store_;
  Motion motion_;
  std::optional<Viewpoint> view_;
  double aspect_ = 1;
  double now_ = 0;
  bool has_its_view_ = false;
  bool warned_of_cache_ = false;
  std::vector<uint32_t> to_draw_;
  std::vector<uint32_t> pvs_textures_;
  std::vector<size_t> resident_;
};

}  // namespace ptm
