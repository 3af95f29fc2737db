#pragma once

#include <memory>
#include <set>

#include "formats/scene/map.h"
#include "formats/scene/root.h"
#include "lib/client/retries.h"
#include "lib/client/stand_in_mesh.h"

namespace ptm {

/// Gets a scene's root and map, and then the items that it is asked for. It knows which are on
/// their way, which have failed, and whether the scene is still the one on the server.
class SceneFetcher {
 public:
  SceneFetcher(RequestQueue& requests, std::string root_file);

  /// Asks for the map once the root is there.
  void begin_step(double now);

  /// Null until they have arrived.
  [[nodiscard]] const scene::Root* root() const { return root_.get(); }
  [[nodiscard]] const std::shared_ptr<const scene::Map>& map() const { return map_; }
  /// The stand-in that comes with the map, if one does.
  [[nodiscard]] const std::shared_ptr<const StandInMesh>& top() const { return top_; }
  [[nodiscard]] const RequestQueue& requests() const { return requests_; }

  [[nodiscard]] bool is_coming(Item item) const { return coming_.contains(item); }
  /// False for a while after it has failed.
  [[nodiscard]] bool may_ask(Item item) const;
  [[nodiscard]] bool is_to_ask(Item item) const { return !is_coming(item) && may_ask(item); }

  /// For one range that holds `items`. On a failure, `give_up` says whether it still matters.
  void ask(
      const std::vector<Item>& items, Request request, const Decode& decode,
      const std::function<bool()>& give_up = [] { return true; });
  /// Forgets its earlier failures.
  void note_whole(Item item) { retries_.arrived(item); }

  /// Why an item has not come in spite of its tries; empty if none is missing so.
  [[nodiscard]] std::string loss() const { return retries_.loss(now_); }
  /// Whether the server has another scene now. Nothing more is asked for then.
  [[nodiscard]] bool is_replaced() const { return replaced_; }

 private:
  /// For a file without which there is nothing to draw.
  void ask_for_vital(Item item, const Request& request, const Decode& decode);
  void check_root();

  RequestQueue& requests_;
  Request root_request_;
  Retries retries_;
  std::multiset<Item> coming_;
  double now_ = 0;
  bool asked_for_map_ = false;
  bool checking_root_ = false;
  bool replaced_ = false;
  std::shared_ptr<const scene::Root> root_;
  std::shared_ptr<const scene::Map> map_;
  std::shared_ptr<const StandInMesh> top_;
};

Request request_for(const scene::Shelf& shelf, ByteRange addresses);

}  // namespace ptm
