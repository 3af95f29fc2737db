#include "lib/stream/cache.h"

#include <algorithm>
#include <vector>

namespace ptm {

double Cache::rank_of(Item item) const {
  const auto found = ranks_.find(item);
  return found == ranks_.end() ? 0 : found->second;
}

uint64_t Cache::size_of(Item item) const {
  const auto found = entries_.find(item);
  return found == entries_.end() ? 0 : found->second.bytes;
}

void Cache::set_ranks(Ranks ranks) {
  ranks_ = std::move(ranks);
  ++rankings_;
  for (auto& [item, entry] : entries_) {
    if (ranks_.contains(item)) entry.last_used = rankings_;
  }
}

void Cache::hold(Item item, uint64_t bytes) {
  held_ = held_ - size_of(item) + bytes;
  if (bytes == 0) {
    entries_.erase(item);
  } else {
    entries_[item] = {bytes, rankings_};
  }
}

bool Cache::could_make_room(uint64_t bytes, Item item) const {
  uint64_t room = limit_ - held_;
  for (auto entry = entries_.begin(); entry != entries_.end() && room < bytes; ++entry)
    room += gives_way(entry->first, item) ? entry->second.bytes : 0;
  return room >= bytes;
}

bool Cache::make_room(uint64_t bytes, Item item) {
  if (bytes <= limit_ - held_) return true;
  if (!could_make_room(bytes, item)) return false;
  struct Victim {
    double rank;
    uint64_t last_used;
    Item item;
  };
  std::vector<Victim> victims;
  for (const auto& [other, entry] : entries_) {
    if (gives_way(other, item)) victims.push_back({rank_of(other), entry.last_used, other});
  }
  // Later items depend on earlier ones, so they go first.
  std::ranges::sort(victims, [](const Victim& a, const Victim& b) {
    return std::tie(a.rank, a.last_used, b.item) < std::tie(b.rank, b.last_used, a.item);
  });
  for (const Victim& victim : victims) {
    if (bytes > limit_ - held_ && entries_.contains(victim.item)) drop_(victim.item);
  }
  return bytes <= limit_ - held_;
}

}  // namespace ptm
