#include "lib/client/cache.h"

#include <algorithm>

namespace ptm {

double Cache::rank_of(Item item) const {
  const auto found = ranks_.find(item);
  return found == ranks_.end() ? 0 : found->second;
}

uint64_t Cache::size_of(Item item) const {
  const auto found = entries_.find(item);
  return found == entries_.end() ? 0 : found->second->bytes;
}

void Cache::set_ranks(Ranks ranks) {
  ranks_ = std::move(ranks);
  ++rankings_;
  for (auto& [item, place] : entries_) {
    const auto ranked = ranks_.find(item);
    if (ranked == ranks_.end() && place->rank == 0) continue;
    auto entry = queue_.extract(place);
    entry.value().rank = rank_of(item);
    if (ranked != ranks_.end()) entry.value().last_used = rankings_;
    place = queue_.insert(std::move(entry));
  }
}

void Cache::hold(Item item, uint64_t bytes) {
  held_ = held_ - size_of(item) + bytes;
  if (const auto earlier = entries_.extract(item)) queue_.erase(earlier.mapped());
  if (bytes > 0) entries_[item] = queue_.insert({rank_of(item), rankings_, item, bytes});
}

std::vector<Item> Cache::victims_for(uint64_t bytes, Item item) const {
  const double wanted = rank_of(item);
  uint64_t room = limit_ - held_;
  auto entry = queue_.begin();
  for (; room < bytes; room += entry++->bytes) {
    if (entry == queue_.end() || !(kClearlyMore * entry->rank < wanted)) return {};
  }
  // One large image may be enough, and the bytes that rank below it need not go too.
  std::vector<Item> victims;
  while (entry != queue_.begin()) {
    if (room - (--entry)->bytes >= bytes) {
      room -= entry->bytes;
    } else {
      victims.push_back(entry->item);
    }
  }
  std::ranges::reverse(victims);
  return victims;
}

bool Cache::could_make_room(uint64_t bytes, Item item) const {
  return bytes <= limit_ - held_ || !victims_for(bytes, item).empty();
}

bool Cache::make_room(uint64_t bytes, Item item) {
  for (const Item victim : victims_for(bytes, item)) {
    if (bytes > limit_ - held_ && entries_.contains(victim)) drop_(victim);
  }
  return bytes <= limit_ - held_;
}

bool Cache::admit(Item item, uint64_t bytes) {
  const uint64_t more = bytes - std::min(bytes, size_of(item));
  if (!make_room(more, item)) {
    refused_[item] = more;
    return false;
  }
  refused_.erase(item);
  hold(item, bytes);
  return true;
}

bool Cache::may_admit(Item item) const {
  const auto refused = refused_.find(item);
  return refused == refused_.end() || could_make_room(refused->second, item);
}

}  // namespace ptm
