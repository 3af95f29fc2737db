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

  /// Where to start the next cast, to find a surface right behind this one.
  [[nodiscard]] double just_beyond() const { return (distance * (1 + 1e-6)) + 1e-30; }
};

/// Casts rays at a soup, from any thread. The soup must outlive it.
class RayCaster {
 public:
  explicit RayCaster(const Soup& soup);

  /// The nearest hit beyond `start`, whichever way its face is turned. `direction` has length 1.
  [[nodiscard]] std::optional<Hit> cast(const glm::dvec3& origin, const glm::dvec3& direction,
                                        double start = 0) const;

  /// Likewise, but passes through faces that are not drawn from this side.
  [[nodiscard]] std::optional<Hit> cast_at_fronts(const glm::dvec3& origin,
                                                  const glm::dvec3& direction, double start) const;

 private:
  const Soup& soup_;
  std::shared_ptr<RTCSceneTy> scene_;
};

}  // namespace ptm
