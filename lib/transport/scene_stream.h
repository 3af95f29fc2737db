#pragma once

#include "lib/client/scene_client.h"
#include "lib/transport/loader.h"

namespace ptm {

/// A scene's client, with a loader and a clock to drive it.
class SceneStream {
 public:
  SceneStream(const Location& root, const ClientOptions& options, SimulatedLink link, Pace pace)
      : client_(root.file, options), loader_(client_.requests(), root.source, link, pace) {}

  SceneClient& client() { return client_; }
  [[nodiscard]] const SceneClient& client() const { return client_; }

  /// At the real pace: takes in what has arrived and decides, without waiting.
  void poll() { step(loader_.clock()); }
  /// At the simulated pace: the same at that time. Returns what the client's step does.
  bool step(double now);
  /// At the simulated pace: lives through all that happens until `time`.
  void run_until(double time);
  /// At the simulated pace: rests until nothing more is wanted.
  void settle();

 private:
  SceneClient client_;
  Loader loader_;
};

}  // namespace ptm
