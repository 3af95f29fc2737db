#include "lib/transport/scene_stream.h"

namespace ptm {

bool SceneStream::step(double now) {
  bool has_changed = false;
  loader_.step(now, [&] { has_changed = client_.step(now); });
  return has_changed;
}

void SceneStream::run_until(double time) {
  // Each step adds at most one level to a texture, and a window would draw many frames meanwhile.
  constexpr int kMaxStepsAtOnce = 64;
  for (double at = client_.now();;) {
    for (int i = 0; step(at) && i < kMaxStepsAtOnce; ++i) {
    }
    double next = loader_.next_arrival().value_or(std::numeric_limits<double>::infinity());
    if (!client_.is_at_rest()) next = std::min(next, client_.rest_begins());
    if (next > time && at >= time) return;
    at = std::clamp(next, at, time);
  }
}

void SceneStream::settle() {
  run_until(client_.now());
  while (!client_.is_settled()) run_until(loader_.next_arrival().value_or(client_.rest_begins()));
}

}  // namespace ptm
