#pragma once

#include <map>

#include "formats/model/units.h"
#include "lib/stream/loader.h"

namespace ptm {

/// Fetches a .ptmodel or .pmesh file from its start, in ranges that end with a unit. A file that
/// has been cut short just ends there.
class ModelDownload {
 public:
  ModelDownload(const Location& location, SimulatedLink link, Pace pace);

  /// At the real pace: takes in what has arrived, without waiting.
  void poll() { step(loader_.clock()); }
  /// At the simulated pace.
  void wait(double seconds);
  void finish();

  /// What has come, in order, since the last call.
  Bytes take() { return std::exchange(fresh_, {}); }
  [[nodiscard]] bool is_done() const { return received_ >= end_; }
  /// Of the whole file.
  [[nodiscard]] double share() const;
  [[nodiscard]] const Loader& loader() const { return loader_; }

 private:
  void step(double now);
  void request(uint64_t end);
  void accept(ByteRange range, Bytes bytes);

  std::string file_;
  double now_ = 0;
  std::optional<model::Header> header_;
  uint64_t end_ = UINT64_MAX;
  uint64_t requested_ = 0;
  uint64_t received_ = 0;
  std::map<uint64_t, Bytes> early_;  ///< By where they begin.
  Bytes fresh_;
  Loader loader_;
};

}  // namespace ptm
