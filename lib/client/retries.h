#pragma once

#include <map>
#include <string>

#include "lib/client/item.h"
#include "lib/client/request_queue.h"

namespace ptm {

/// The items of a scene that did not arrive whole, and when each may be asked for again.
class Retries {
 public:
  /// For the items of one request. Damage may be chance, so it gets a few tries at once. A
  /// download that failed has had them.
  void failed(std::span<const Item> items, const Failure& failure, double now) {
    for (const Item item : items) {
      Record& record = records_[item];
      if (failure.arrived && ++record.tries < kTries) continue;
      some_rest_until_ = record.rests_until = now + kRestSeconds;
      cause_ = failure.message;
    }
    // As many as can be under way at once: the server itself is gone.
    if (!failure.arrived && ++unanswered_ >= RequestQueue::kMaxInFlight)
      all_rest_until_ = some_rest_until_;
  }

  void arrived(Item item) {
    records_.erase(item);
    unanswered_ = 0;
  }

  [[nodiscard]] bool is_resting(Item item, double now) const {
    const auto record = records_.find(item);
    return record != records_.end() && now < record->second.rests_until;
  }
  [[nodiscard]] bool may_ask(Item item, double now) const {
    return now >= all_rest_until_ && !is_resting(item, now);
  }

  /// Why some item is resting; empty if none is.
  [[nodiscard]] std::string loss(double now) const { return now < some_rest_until_ ? cause_ : ""; }

 private:
  static constexpr int kTries = 3;
  static constexpr double kRestSeconds = 10;

  struct Record {
    int tries = 0;
    double rests_until = 0;
  };

  std::map<Item, Record> records_;
  size_t unanswered_ = 0;
  double some_rest_until_ = 0;
  double all_rest_until_ = 0;
  std::string cause_;
};

}  // namespace ptm
