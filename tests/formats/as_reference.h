#pragma once

#include "formats/pmesh/surface.h"
#include "tests/formats/reference_model.h"

namespace ptm::test {

/// In the form that the plain decoder gives.
inline std::vector<reference::MeshTriangle> as_reference(const pmesh::Surface& surface) {
  std::vector<reference::MeshTriangle> triangles(surface.triangle_count());
  for (uint32_t corner = 0; corner < surface.vertex_of.size(); ++corner) {
    triangles[corner / 3].group = surface.group_of[corner / 3];
    auto& [position, values] = triangles[corner / 3].corners[corner % 3];
    const glm::ivec3& p = surface.position_at(corner);
    position = {p.x, p.y, p.z};
    for (const pmesh::Channel channel : pmesh::kChannels) {
      if (channel == pmesh::kRecord) continue;  // Each decoder numbers records in its own way.
      const pmesh::Value v =
          surface.values[channel].empty() ? pmesh::Value() : surface.values[channel][corner];
      values.at(channel) = {v.x, v.y, v.z, v.w};
    }
  }
  return triangles;
}

}  // namespace ptm::test
