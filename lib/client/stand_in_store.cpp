#include "lib/client/stand_in_store.h"

namespace ptm {

std::shared_ptr<const StandInMesh> StandInStore::finer(const scene::StandIn::Part& part) const {
  const auto found = part.finer.size() == 0 ? held_.end() : held_.find(item_of(part));
  return found == held_.end() ? nullptr : found->second;
}

void StandInStore::fetch(const scene::StandIn& owner, size_t part) {
  const scene::StandIn::Part& own = owner.parts[part];
  const Item item = item_of(own);
  if (!fetcher_.is_to_ask(item) || !cache_.may_admit(item)) return;
  const std::shared_ptr<const scene::Map>& map = fetcher_.map();
  fetcher_.ask({item}, request_for(map->stand_ins->shelf, own.finer),
               [this, item, own, map, depth = owner.depth](ByteSpan bytes) -> Delivery {
                 return [this, item,
                         decoded = std::make_shared<const StandInMesh>(
                             scene::decode_stand_in(bytes, own, depth), *map)] {
                   fetcher_.note_whole(item);
                   if (!cache_.admit(item, decoded->size())) return;
                   held_[item] = decoded;
                   ++revision_;
                 };
               });
}

void StandInStore::drop(Item item) {
  ++revision_;
  cache_.hold(item, 0);
  held_.erase(item);
}

}  // namespace ptm
