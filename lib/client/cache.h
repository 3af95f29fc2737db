#pragma once

#include <functional>
#include <limits>
#include <map>
#include <set>
#include <tuple>
#include <vector>

#include "lib/client/item.h"

namespace ptm {

/// How much each of a client's items is worth keeping, for each of its bytes. Others have 0.
using Ranks = std::map<Item, double>;
/// The rank of what the present view cannot do without.
inline constexpr double kVital = std::numeric_limits<double>::infinity();
/// One thing takes the place of another only if it is worth this many times as much, so that the
/// two do not take turns.
inline constexpr double kClearlyMore = 2;

/// Keeps the sizes of a client's items within a limit.
class Cache {
 public:
  /// `drop` must give up the item, and say so by hold().
  Cache(uint64_t limit, std::function<void(Item)> drop) : limit_(limit), drop_(std::move(drop)) {}

  void set_ranks(Ranks ranks);
  /// Drops what is worth clearly less than `item`, if that frees enough: the least first, and of
  /// equals what has gone unused longest.
  bool make_room(uint64_t bytes, Item item);
  [[nodiscard]] bool could_make_room(uint64_t bytes, Item item) const;
  /// For an item whose size is known only once it is decoded, and which may so find no room.
  bool admit(Item item, uint64_t bytes);
  [[nodiscard]] bool has_refused(Item item) const { return refused_.contains(item); }
  /// False for one that it has refused, until there is room.
  [[nodiscard]] bool may_admit(Item item) const;
  /// With 0 bytes, it is forgotten.
  void hold(Item item, uint64_t bytes);

  [[nodiscard]] uint64_t held() const { return held_; }
  [[nodiscard]] uint64_t size_of(Item item) const;

 private:
  /// In the order in which they would go.
  struct Entry {
    double rank = 0;
    uint64_t last_used = 0;
    Item item;
    uint64_t bytes = 0;

    /// Later items depend on earlier ones, so they go first.
    bool operator<(const Entry& other) const {
      return std::tie(rank, last_used, other.item) < std::tie(other.rank, other.last_used, item);
    }
  };

  [[nodiscard]] double rank_of(Item item) const;
  /// Enough of what is worth clearly less than `item`; empty if there is not enough.
  [[nodiscard]] std::vector<Item> victims_for(uint64_t bytes, Item item) const;

  uint64_t limit_;
  std::function<void(Item)> drop_;
  Ranks ranks_;
  std::multiset<Entry> queue_;
  std::map<Item, std::multiset<Entry>::iterator> entries_;
  std::map<Item, uint64_t> refused_;  ///< The bytes that each lacked.
  uint64_t held_ = 0;
  uint64_t rankings_ = 0;
};

}  // namespace ptm
