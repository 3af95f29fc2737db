#pragma once
// Which collapses are allowed.

#include "lib/simplify/neighbourhood.h"

namespace ptm {

enum class Ruling : uint8_t {
  allowed,
  changes_topology,  ///< It closes a hole, pinches a handle, or pulls at a border or a branching
                     ///< edge.
  turns_a_triangle,
  too_crowded,
  leaves_a_point,
};

class CollapseRules {
 public:
  /// The mesh must still be whole.
  explicit CollapseRules(const ShrinkingMesh& mesh);

  /// Of merging the centre into the far end of `edge`.
  [[nodiscard]] Ruling ruling(const Neighbourhood& around, const Neighbourhood::Edge& edge) const;

 private:
  /// Of the source at a vertex.
  struct Facing {
    glm::vec3 normal{0};
    float slack = 0;  ///< More at creases, where the normal says little.
  };

  [[nodiscard]] bool keeps_topology(const Neighbourhood& around,
                                    const Neighbourhood::Edge& edge) const;
  [[nodiscard]] bool leaves_a_point(const Neighbourhood& around,
                                    const Neighbourhood::Edge& edge) const;
  [[nodiscard]] bool keeps_side(const Neighbourhood& around, const Neighbourhood::Edge& edge,
                                const Neighbourhood::Face& face) const;
  [[nodiscard]] float agreement(const Triangle& vertices, const glm::vec3& unit_normal) const;

  const ShrinkingMesh& mesh_;
  std::vector<glm::vec3> first_normals_;  ///< By triangle; 0 if it had no area.
  std::vector<Facing> facings_;
};

}  // namespace ptm
