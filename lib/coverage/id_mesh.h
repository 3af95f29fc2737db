#pragma once

#include "formats/cells/cells.h"
#include "formats/common/material.h"

namespace ptm {

/// Which way the six views of a box look: along X, against it, along Y, and so on.
inline constexpr uint32_t kBoxViews = 6;

/// A scene's triangles by cell, each cell and material in a colour of its own.
struct IdMesh {
  /// `meshes` are those that the cells were made for.
  IdMesh(const std::vector<Mesh>& meshes, std::span<const Material> materials, const Cells& cells);

  /// Adds to each view the triangles of `cell` that may cover a pixel of it. Most face away or fall
  /// between pixels, which is far quicker to see here than for a software rasteriser.
  void add_to_views(uint32_t cell, const glm::vec3& eye, uint32_t side,
                    std::span<std::vector<Triangle>, kBoxViews> views) const;

  struct Surface {
    uint32_t cell;
    uint32_t material;
  };
  struct IdVertex {
    glm::vec3 position;
    glm::vec2 uv;
    uint32_t colour;  ///< The surface plus 1, and a flag for those that can be seen through.
  };
  struct IdTriangle {
    Triangle corners;
    bool two_sided;
  };
  /// A few triangles in a row, with vertices of their own. Far ones are passed over together.
  struct Chunk {
    Box bounds;
    uint32_t first_vertex = 0;
    uint32_t vertex_count = 0;
    uint32_t first_triangle = 0;
    uint32_t triangle_count = 0;
  };

  std::vector<Surface> surfaces;
  std::vector<IdVertex> vertices;
  std::vector<IdTriangle> triangles;
  std::vector<std::vector<Chunk>> chunks;  ///< By cell.
  double size;

 private:
  void add_surface(uint32_t cell, const Mesh& mesh, std::span<const Triangle> own,
                   const Material& material);
  void add_to_views(const Chunk& chunk, const glm::vec3& eye, uint32_t side,
                    std::span<std::vector<Triangle>, kBoxViews> views) const;
};

}  // namespace ptm
