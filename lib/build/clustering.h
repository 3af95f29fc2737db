#pragma once
// Vertex clustering (Rossignac and Borrel, 1993), with the quadrics of Lindstrom (2000). It takes
// any soup in linear time, and closes small gaps where edge collapses would open them.

#include <glm/mat3x3.hpp>
#include <unordered_map>

#include "lib/build/swatches.h"

namespace ptm {

class Clustering {
 public:
  /// `step` is the side of the grid's voxels.
  Clustering(double step, const Swatches& swatches) : step_(step), swatches_(swatches) {}

  /// The corners' normals must be the same in all triangles that meet there.
  void add(uint32_t material, const std::array<Vertex, 3>& corners);
  /// After all of those: only as far as it touches their voxels. Neighbouring meshes then overlap,
  /// and leave no crack.
  void add_rim(uint32_t material, const std::array<Vertex, 3>& corners);

  /// With vertex colours, and no normals.
  [[nodiscard]] Mesh mesh() const;

 private:
  /// The vertices in one voxel that face about the same way, so a thin wall keeps both its sides.
  struct Cluster {
    glm::dvec3 corner{0};  ///< Of its voxel. The sums are relative to this.
    glm::vec3 facing{0};
    bool is_rim = false;
    uint32_t next = UINT32_MAX;  ///< In the same voxel.
    double area = 0;
    glm::dvec3 places{0};
    glm::dvec3 colours{0};
    glm::dmat3 planes{0};
    glm::dvec3 offsets{0};
  };

  [[nodiscard]] uint64_t voxel_at(const glm::vec3& point) const;
  [[nodiscard]] bool is_occupied(const glm::vec3& point) const;
  uint32_t cluster_of(const Vertex& vertex, bool is_rim);
  /// Halves long edges, so that a large triangle shows its texture.
  void add_in_parts(uint32_t material, std::array<Vertex, 3> corners, bool is_rim);
  void add_small(uint32_t material, const std::array<Vertex, 3>& corners, bool is_rim);

  double step_;
  const Swatches& swatches_;
  Box bounds_;  ///< But for the rim.
  std::unordered_map<uint64_t, uint32_t> first_in_voxel_;
  std::vector<Cluster> clusters_;
  std::vector<Triangle> triangles_;
};

}  // namespace ptm
