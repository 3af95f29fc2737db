#pragma once

#include "formats/scene/piece.h"

namespace ptm {

/// A piece of a scene as far as it has come, ready to draw and to judge.
struct Geometry {
  Geometry(scene::Piece coded, std::span<const Material> materials);

  /// What a policy needs to know of a mesh.
  struct Outline {
    uint32_t material = 0;
    Box bounds;
    double area = 0;
    glm::vec3 facing{0};       ///< Its mean normal, which is shorter the more it bends.
    double uv_per_length = 0;  ///< On average, in the set that it is drawn with.
  };

  /// The bytes that it takes.
  [[nodiscard]] uint64_t size() const;

  scene::Piece piece;
  std::vector<Mesh> meshes;
  std::vector<Outline> outlines;
};

}  // namespace ptm
