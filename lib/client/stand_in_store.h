#pragma once

#include "lib/client/cache.h"
#include "lib/client/scene_fetcher.h"

namespace ptm {

/// What a client has downloaded of the stand-ins below the top one.
class StandInStore {
 public:
  /// The fetcher must have the map.
  StandInStore(SceneFetcher& fetcher, Cache& cache) : fetcher_(fetcher), cache_(cache) {}

  /// Changes whenever one comes or goes.
  [[nodiscard]] uint64_t revision() const { return revision_; }
  /// These are null for what is not here.
  [[nodiscard]] const std::shared_ptr<const StandInMesh>& top() const { return fetcher_.top(); }
  [[nodiscard]] std::shared_ptr<const StandInMesh> finer(const scene::StandIn::Part& part) const;

  /// That of one of the owner's parts.
  void fetch(const scene::StandIn& owner, size_t part);
  void drop(Item item);

 private:
  SceneFetcher& fetcher_;
  Cache& cache_;
  std::map<Item, std::shared_ptr<const StandInMesh>> held_;
  uint64_t revision_ = 0;
};

inline Item item_of(const scene::StandIn::Part& part) {
  return {Item::Kind::stand_in, static_cast<uint32_t>(part.finer.begin)};
}

}  // namespace ptm
