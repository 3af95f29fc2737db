#pragma once

#include "formats/pmesh/star.h"
#include "lib/simplify/shrinking_mesh.h"

namespace ptm {

/// The triangles and edges around a vertex that may be collapsed, relative to it.
class Neighbourhood {
 public:
  struct Face {
    uint32_t corner;
    uint32_t from;
    uint32_t to;
    glm::vec3 a;  ///< Where `from` is.
    glm::vec3 b;
    glm::vec3 normal;  ///< `area` long.
    float area;        ///< Doubled, like all areas here.

    [[nodiscard]] bool has(uint32_t vertex) const { return from == vertex || to == vertex; }
    /// These two take `from` or `to`.
    [[nodiscard]] uint32_t opposite(uint32_t vertex) const { return from ^ to ^ vertex; }
    [[nodiscard]] uint32_t corner_at(uint32_t vertex) const {
      return vertex == from ? pmesh::next_corner(corner) : pmesh::previous_corner(corner);
    }
    /// With the centre moved to `offset`.
    [[nodiscard]] glm::vec3 normal_from(const glm::vec3& offset) const {
      return glm::cross(a - offset, b - offset);
    }
  };

  struct Edge {
    uint32_t vertex;
    glm::vec3 offset;
    uint32_t faces;
    const Face* one;    ///< The first of them.
    const Face* other;  ///< One on the other side, if any; wound like `one`, if any such is.
    bool branches;      ///< It has more than two sides.

    /// Within a surface, be that doubled or not.
    [[nodiscard]] bool is_inner() const { return other != nullptr && !branches; }
  };

  /// The vertex must have no more than kMaxStar triangles.
  void gather(const ShrinkingMesh& mesh, uint32_t vertex);

  /// What a face's corner at the centre becomes when that merges into `parent`: the value at the
  /// parent on the same side of any seam, or its own if its side does not reach there.
  [[nodiscard]] const pmesh::Value& value_after(const pmesh::Surface& surface,
                                                const pmesh::Layout& layout, pmesh::Channel channel,
                                                const Face& face, uint32_t parent) const;

  uint32_t centre = 0;
  pmesh::ShortList<Face, pmesh::kMaxStar> faces;
  pmesh::ShortList<Edge, size_t{2} * pmesh::kMaxStar> edges;

 private:
  void add_side(uint32_t vertex, const glm::vec3& offset, const Face& face);
};

}  // namespace ptm
