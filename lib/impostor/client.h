#pragma once

#include <utility>

#include "formats/impostor/messages.h"
#include "lib/transport/loader.h"

namespace ptm::impostor {

/// Keeps a database up to date for a camera, with one query under way at a time. No OpenGL.
class Client {
 public:
  struct TileKey {
    uint32_t impostor;
    size_t tile;

    auto operator<=>(const TileKey&) const = default;
  };

  Client(const Location& root, SimulatedLink link, Pace pace);

  /// Without a viewpoint, from the server's.
  void look(const std::optional<Viewpoint>& view, const Display& display);
  /// At the real pace: takes in what has arrived, without waiting.
  void poll() { step(loader_.clock()); }
  /// At the simulated pace.
  void wait(double seconds);
  void settle() { run_until(INFINITY); }

  [[nodiscard]] const std::optional<Welcome>& welcome() const { return welcome_; }
  [[nodiscard]] const Database& database() const { return database_; }
  /// The tiles that have changed since the last call.
  std::map<TileKey, Image> take_colour() { return std::exchange(fresh_colour_, {}); }

  [[nodiscard]] const RequestQueue& requests() const { return requests_; }
  /// The share of its impostors' colour that has come.
  [[nodiscard]] double quality() const;
  /// Why the last query failed, if it did.
  [[nodiscard]] const std::string& loss() const { return loss_; }

 private:
  void run_until(double time);
  void step(double now);
  void decide(double now);
  void ask();
  Delivery digest(const Query& query, ByteSpan reply);
  void recover(const Failure& failure, double now);

  Pace pace_;
  double now_ = 0;
  std::optional<Welcome> welcome_;
  std::optional<Viewpoint> view_;
  std::optional<Display> display_;

  uint64_t id_;
  uint32_t last_update_ = 0;
  std::optional<Query> satisfied_;  ///< The last query, if there is no more for it.
  std::optional<Query> asked_;
  int unsharpening_ = 0;  ///< Updates for that camera that were not just more colour.
  uint64_t unsent_colour_ = 0;
  Database database_;
  std::map<TileKey, Image> fresh_colour_;

  int failures_ = 0;  ///< In a row.
  double next_try_ = 0;
  std::string loss_;
  RequestQueue requests_;
  Loader loader_;  ///< Last, since its threads read the rest.
};

}  // namespace ptm::impostor
