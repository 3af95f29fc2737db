#pragma once
// Giving a scene solid materials, and taking them away again.

#include "lib/asset/scene.h"

namespace ptm::solid {

/// What a user asks for. What is left out comes from the pattern and from the surface's size.
struct Assignment {
  std::string material;  ///< "*" stands for all.
  Pattern pattern = Pattern::marble;
  std::optional<float> scale;
  std::optional<std::array<glm::vec3, 2>> colours;
  uint32_t seed = 0;
};

/// From "MATERIAL=PATTERN,scale=S,colors=RRGGBB:RRGGBB,seed=N". Throws an Error with what is wrong.
Assignment parse_assignment(std::string_view text);

/// Of two for one material, the later counts. Throws if a material is not there, and lists those
/// that are.
void assign(std::span<const Assignment> assignments, Scene& scene);

/// Makes solid those of the scene's materials that are so in `others`.
void assign_as_in(std::span<const Material> others, Scene& scene);

/// Turns each solid material into vertex colours, and returns their names. The meshes must be
/// relative to the scene's origin.
std::vector<std::string> bake(Scene& scene);

}  // namespace ptm::solid
