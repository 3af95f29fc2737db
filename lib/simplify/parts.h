#pragma once
// The pieces of a mesh that hang together.

#include "lib/simplify/shrinking_mesh.h"

namespace ptm {

struct Part {
  uint32_t vertex = 0;  ///< Its first.
  uint32_t triangles = 0;
  double area = 0;        ///< Of all that has merged into it, and doubled like all areas here.
  double shown_area = 0;  ///< What is hidden counts for little.
  Box bounds;
};

class Parts {
 public:
  /// The mesh must still be whole. `weights` is as Usage::shown.
  Parts(const ShrinkingMesh& mesh, std::span<const float> weights);

  void merge(uint32_t child, uint32_t parent) { areas_[parent] += areas_[child]; }
  /// How much the surface that has merged into a vertex shows, for its area.
  [[nodiscard]] float shown_at(uint32_t vertex) const {
    return areas_[vertex].y / areas_[vertex].x;
  }
  /// Catches up with the mesh, and numbers the parts anew.
  void settle();

  [[nodiscard]] const std::vector<Part>& all() const { return parts_; }
  [[nodiscard]] uint32_t of(uint32_t vertex) const { return part_of_[vertex]; }
  [[nodiscard]] double shown_area() const { return shown_area_; }

  /// Each but the first touches an earlier one. For one call on a part, which then goes.
  std::vector<uint32_t> take_triangles(const Part& part);

 private:
  const ShrinkingMesh& mesh_;
  std::vector<glm::vec2> areas_;  ///< By vertex: all, and what shows.
  double shown_area_ = 0;
  std::vector<uint32_t> part_of_;
  std::vector<Part> parts_;
  std::vector<bool> reached_;  ///< By vertex.
  std::vector<bool> taken_;    ///< By triangle.
};

}  // namespace ptm
