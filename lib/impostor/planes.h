#pragma once
// A plane in the scene is a plane in inverse depth too, so that is what regions are fitted with.

#include "lib/impostor/shot.h"

namespace ptm::impostor {

/// Tells in constant time how well one plane fits any region of a shot, by summed areas.
class Planes {
 public:
  struct Fit {
    double mean = 0;
    glm::dvec2 slope{0};
    double error = 0;  ///< The sum of squares, as shares of the depth plus the usual one.
    uint32_t edges = 0;
    uint32_t needed = 0;
  };

  /// The shot must outlive the calls below.
  void measure(const Shot& shot, const Mask& needed);

  [[nodiscard]] Fit fit(const Region& region) const;
  /// Where the region has a depth edge, this keeps to the side that fills most of it.
  [[nodiscard]] LeafAim aim(const Region& region) const;

 private:
  struct Sums {
    double depth = 0;
    double by_x = 0;
    double by_y = 0;
    double squares = 0;
    uint32_t edges = 0;
    uint32_t needed = 0;
  };

  [[nodiscard]] Fit fit_main_surface(const Region& region) const;

  const Shot* shot_ = nullptr;
  PixelMap<Sums> sums_;  ///< Of all pixels below and to the left.
};

}  // namespace ptm::impostor
