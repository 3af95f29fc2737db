#pragma once

#include "lib/cells/soup.h"

namespace ptm {

/// Which faces of a soup hang together, by corners in the same place.
struct Welding {
  /// Corners that round to the same multiple of `step` are one vertex.
  Welding(const Soup& soup, double step);

  struct Part {
    Box bounds;
    uint32_t faces = 0;
  };

  uint32_t vertex_count = 0;
  std::vector<Triangle> vertices;  ///< By face.
  std::vector<uint32_t> part_of;   ///< By face.
  std::vector<Part> parts;
};

}  // namespace ptm
