#pragma once

#include "formats/common/image.h"
#include "formats/common/material.h"
#include "formats/common/mesh.h"

namespace ptm {

/// Which of `size` texels a sampler reads for one that may lie beyond them.
int wrapped_texel(int64_t texel, int size, Wrap wrap);

/// Marks the texels that triangles sample.
class TexelMask {
 public:
  /// A texel counts if its centre is within `margin` texels of a triangle, along each axis.
  TexelMask(const ImageShape& shape, double margin);

  void add(const Mesh& mesh, const TextureUse& use);
  /// 1 or 0 for each; or empty, for all.
  Bytes take();

 private:
  void add_triangle(const std::array<glm::dvec2, 3>& corners, const std::array<Wrap, 2>& wrap);
  void add_span(uint8_t* row, double from, double to, Wrap wrap);

  glm::ivec2 size_;
  double margin_;
  Bytes texels_;
  /// Triangles that go over it again and again are taken to use all of it.
  double work_left_;
};

}  // namespace ptm
