#pragma once

#include "formats/cells/cells.h"
#include "lib/cells/soup.h"
#include "lib/render/context.h"
#include "lib/render/gl.h"

namespace ptm {

/// A soup's triangles by cell, ready for any number of IdRenderers.
struct IdMesh {
  IdMesh(const Soup& soup, const Cells& cells);

  struct IdVertex {
    glm::vec3 position;
    uint32_t colour;  ///< The cell plus 1, and a flag for surfaces that can be seen through.
  };
  /// The triangles of a cell that are culled alike.
  struct Run {
    uint32_t first_index = 0;
    uint32_t index_count = 0;
    Box bounds;
  };

  std::vector<IdVertex> vertices;
  std::vector<uint32_t> indices;
  std::vector<std::array<Run, 2>> runs;  ///< For each cell: one-sided, then two-sided.
  double size;
};

/// Draws the paper's rendering boxes, in a context of its own.
class IdRenderer {
 public:
  static constexpr size_t kMaxPoints = 8;

  explicit IdRenderer(const IdMesh& mesh);

  /// Adds to `pixels[cell]` what each of `cells` covers in six views from each point.
  void count_pixels(std::span<const glm::dvec3> points, std::span<const uint32_t> cells,
                    std::span<uint32_t> pixels);

 private:
  void draw_view(const glm::dvec3& eye, const glm::dvec3& direction,
                 std::span<const uint32_t> cells);

  const IdMesh& mesh_;
  HeadlessContext context_;
  gl::Target atlas_;
  gl::Object program_;
  gl::Object vertices_;
  gl::Object indices_;
  gl::Object vertex_array_;
};

}  // namespace ptm
