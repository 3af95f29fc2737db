#pragma once

#include "lib/impostor/region_tree.h"
#include "lib/impostor/review.h"
#include "lib/impostor/server_renderer.h"

namespace ptm::impostor {

/// What all sessions share, one at a time.
struct ServerState {
  ServerRenderer renderer;
  Quality quality;
  Planes planes;
};

/// The server's copy of one client's database, and how to improve it. Lives in the renderer's
/// context.
class Session {
 public:
  /// An encoded Update. The same query again gets the same answer.
  const Bytes& answer(const Query& query, ServerState& server);

 private:
  struct Plan {
    Mask needed;
    bool is_whole = false;
    TreeLimits limits;
  };

  /// Returns whether the picture is now as good as it will get, but for unsent colour.
  bool add_increment(const Query& query, ServerState& server, Update& update);
  Plan plan_increment(const Query& query, ServerState& server, Review& review);
  void drop(const Review& review, Update& update);
  void send_colour(uint64_t bytes, Update& update);
  [[nodiscard]] uint64_t unsent_colour() const;

  std::optional<Query> last_query_;
  Bytes last_answer_;
  Database database_;  ///< With the whole of each stream.
  Uploads uploads_;
  std::map<uint32_t, std::vector<size_t>> sent_;  ///< Of each tile's stream.
  double tree_error_ = 0;                         ///< That of the last whole picture.
  uint32_t increments_here_ = 0;                  ///< Since the camera last moved.
  bool is_settled_ = false;
};

}  // namespace ptm::impostor
