#pragma once

#include <glm/gtc/type_ptr.hpp>

#include "formats/pmesh/star.h"

namespace ptm::pmesh {

/// A surface as far as it has been coded.
struct Growth {
  Layout layout;
  Counts whole;  ///< What the last step will leave.
  Surface surface;
  Stars stars;

  [[nodiscard]] uint32_t vertex_count() const {
    return static_cast<uint32_t>(surface.positions.size());
  }

  void reserve(Counts counts) {
    reserve_mapped(surface.positions, counts.vertices);
    reserve_mapped(surface.group_of, counts.triangles);
    reserve_mapped(surface.vertex_of, size_t{3} * counts.triangles);
    for (const Channel channel : layout.channels())
      reserve_mapped(surface.values[channel], size_t{3} * counts.triangles);
    stars.reserve(counts);
  }

  /// Takes a coordinate that a stream gives.
  [[nodiscard]] int32_t checked(int axis, int64_t coordinate) const {
    expect(static_cast<uint64_t>(coordinate) <=
               static_cast<uint64_t>(glm::value_ptr(layout.extent)[axis]),
           "a position is out of bounds");
    return static_cast<int32_t>(coordinate);
  }

  void add_vertex(const glm::ivec3& position) {
    expect(vertex_count() < whole.vertices, "there are more vertices than stated");
    surface.positions.emplace_back(position.x, position.y, position.z);
    stars.add_vertex();
  }

  /// Leaves its corners to be linked.
  void add_triangle(uint32_t a, uint32_t b, uint32_t c, uint32_t group) {
    expect(surface.triangle_count() < whole.triangles, "there are more triangles than stated");
    surface.vertex_of.push_back(a);
    surface.vertex_of.push_back(b);
    surface.vertex_of.push_back(c);
    surface.group_of.push_back(group);
    stars.add_triangle();
  }
};

}  // namespace ptm::pmesh
