#pragma once

#include "lib/client/model_client.h"
#include "lib/transport/loader.h"

namespace ptm {

/// A model's client, with a loader, a clock and threads to drive it.
class ModelStream {
 public:
  ModelStream(const Location& location, SimulatedLink link, Pace pace)
      : client_(location.file), loader_(client_.requests(), location.source, link, pace) {}

  [[nodiscard]] const ModelClient& client() const { return client_; }

  /// At the real pace: what has been decoded since the last call. It never waits.
  Refinement poll();
  /// At the simulated pace: what comes in that time, or by the end of the file.
  Refinement wait(double seconds);
  Refinement finish();

 private:
  Refinement run_until(double time);

  ModelClient client_;
  Loader loader_;
  double now_ = 0;
  std::future<Refinement> decoding_;
};

}  // namespace ptm
