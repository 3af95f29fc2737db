#pragma once

#include <optional>

#include "formats/pmesh/surface.h"

namespace ptm::pmesh {

struct Precision {
  uint8_t position_bits = 14;  ///< Along the longest side of the bounds.
  uint8_t normal_bits = 10;
  std::vector<uint8_t> uv_bits;  ///< By material. Lowered where the UVs would not fit otherwise.
  /// In place of `position_bits`: positions are multiples of this power of two.
  std::optional<double> grid;
  bool finds_facets = true;  ///< A normal that is nearly its triangle's becomes that.
};

struct Quantised {
  Layout layout;
  Surface surface;
  std::vector<uint32_t> sources;  ///< By triangle: its number through all the meshes.
};

/// What a mesh's vertices have beyond a Vertex. Each list is by vertex, or empty.
struct Extras {
  std::vector<uint32_t> weld_keys;  ///< Vertices whose keys differ are never one.
  std::vector<glm::vec4> tangents;
  std::vector<int32_t> records;  ///< Their places.
};

/// How far, in radians, the one normal of a triangle may be from its plane's to count as that.
float facet_tolerance(uint8_t normal_bits);

/// `bits`, or fewer if the UVs would not fit otherwise.
uint8_t uv_bits_that_fit(const Mesh& mesh, uint8_t bits);

/// Keeps every triangle. Corners in one place share a vertex, unless that would give a triangle the
/// same vertex twice. Neighbours in space get numbers near one another. `extras` is by mesh, or
/// empty.
Quantised quantise(const std::vector<Mesh>& meshes, const Precision& precision,
                   std::span<const Extras> extras = {});

}  // namespace ptm::pmesh
