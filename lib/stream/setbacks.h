#pragma once

#include <map>
#include <string>

#include "lib/stream/loader.h"

namespace ptm {

/// The pieces of a scene that did not arrive whole, and when each may be asked for again.
class Setbacks {
 public:
  enum class Part : uint8_t { root, map, previews, links, geometry, texture };
  struct Piece {
    Part part;
    uint32_t index = 0;

    auto operator<=>(const Piece&) const = default;
  };

  /// For the pieces of one request. Damage may be chance, so it gets a few tries at once. A
  /// download that failed has had them.
  void failed(std::span<const Piece> pieces, const Loader::Failure& failure, double now) {
    for (const Piece piece : pieces) {
      Record& record = records_[piece];
      if (failure.arrived && ++record.tries < kTries) continue;
      some_rest_until_ = record.rests_until = now + kRestSeconds;
      cause_ = failure.error.what();
    }
    // As many as can be under way at once: the server itself is gone.
    if (!failure.arrived && ++unanswered_ >= Loader::kMaxInFlight)
      all_rest_until_ = some_rest_until_;
  }

  void arrived(Piece piece) {
    records_.erase(piece);
    unanswered_ = 0;
  }

  [[nodiscard]] bool may_ask(Piece piece, double now) const {
    const auto record = records_.find(piece);
    return now >= all_rest_until_ &&
           (record == records_.end() || now >= record->second.rests_until);
  }

  /// Why some piece is resting; empty if none is.
  [[nodiscard]] std::string loss(double now) const { return now < some_rest_until_ ? cause_ : ""; }

 private:
  static constexpr int kTries = 3;
  static constexpr double kRestSeconds = 10;

  struct Record {
    int tries = 0;
    double rests_until = 0;
  };

  std::map<Piece, Record> records_;
  size_t unanswered_ = 0;
  double some_rest_until_ = 0;
  double all_rest_until_ = 0;
  std::string cause_;
};

}  // namespace ptm
