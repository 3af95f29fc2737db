#pragma once

#include "lib/coverage/id_mesh.h"
#include "lib/render/context.h"
#include "lib/render/gl.h"

namespace ptm {

/// What one surface covered.
struct Tally {
  uint64_t pixels = 0;
  uint64_t footprints = 0;  ///< The sum of their codes.
};

/// Draws the paper's rendering boxes, in a context of its own.
class IdRenderer {
 public:
  static constexpr size_t kMaxPoints = 8;

  explicit IdRenderer(const IdMesh& mesh);

  /// Adds to `tallies[surface]` what the surfaces of `cells` cover in six views from each point.
  void count_pixels(std::span<const glm::dvec3> points, std::span<const uint32_t> cells,
                    std::span<Tally> tallies);

 private:
  void draw_box(const glm::dvec3& eye, size_t row, std::span<const uint32_t> cells);

  const IdMesh& mesh_;
  HeadlessContext context_;
  gl::Target atlas_;
  gl::Object program_;
  gl::Object vertices_;
  gl::Object vertex_array_;
};

}  // namespace ptm
