#pragma once

#include <optional>

#include "formats/common/viewpoint.h"

namespace ptm {

/// Follows the camera, to tell whether it rests and where it is going.
class Motion {
 public:
  void observe(double now, const Viewpoint& view) {
    if (last_ == view) return;
    if (last_ && now > changed_at_) velocity_ = (view.eye - last_->eye) / (now - changed_at_);
    last_ = view;
    changed_at_ = now;
  }

  [[nodiscard]] double changed_at() const { return changed_at_; }
  /// Between the last two places seen.
  [[nodiscard]] const glm::dvec3& velocity() const { return velocity_; }

 private:
  std::optional<Viewpoint> last_;
  double changed_at_ = 0;
  glm::dvec3 velocity_{0};
};

}  // namespace ptm
