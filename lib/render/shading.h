#pragma once

#include <string>

#include "lib/asset/material_maps.h"

namespace ptm {

/// What the shader needs of a material, beyond its colour. It points into the material.
struct Shading {
  explicit Shading(const Material& material);

  /// Gives the shader the factors by their names in glTF, and for each extension, whether the
  /// material has it.
  static std::string declarations(uint32_t extensions);

  MaterialMaps maps;
  uint32_t extensions = 0;  ///< A bit for each.
  std::vector<glm::vec3> factors;
};

}  // namespace ptm
