#pragma once

#include <glm/vec3.hpp>
#include <vector>

namespace ptm {

/// How much more a surface shows a change in these than a matt one with a texture does.
struct Gloss {
  float normals = 1;
  float uvs = 1;
};

/// How a model shows the parts of a surface. Without any of this, the surface is the picture.
struct Usage {
  float size = 0;              ///< The diagonal of the whole model, in steps of the grid.
  std::vector<float> weights;  ///< By group: about how many times it shows.
  std::vector<float> shown;    ///< By triangle: 1, or less where the rest hides it.
  std::vector<Gloss> glosses;  ///< By a group's material.
  /// A few poses, each as a shift of every vertex. What they bend must keep its triangles.
  std::vector<std::vector<glm::vec3>> poses;
};

}  // namespace ptm
