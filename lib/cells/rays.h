#pragma once

#include <memory>
#include <optional>

#include "formats/common/mesh.h"

struct RTCSceneTy;  // NOLINT(readability-identifier-naming)

namespace ptm {

struct Soup;

struct Hit {
  uint32_t face;
  double distance;
};

/// Casts rays at a soup, from any thread. Every face counts, whichever way it faces.
class RayCaster {
 public:
  explicit RayCaster(const Soup& soup);

  /// The nearest hit beyond `start`. `direction` has length 1.
  [[nodiscard]] std::optional<Hit> cast(const glm::dvec3& origin, const glm::dvec3& direction,
                                        double start = 0) const;

 private:
  std::shared_ptr<RTCSceneTy> scene_;
};

}  // namespace ptm
