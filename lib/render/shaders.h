#pragma once

#include <string>

#include "formats/common/material.h"

namespace ptm {

/// The locations that the shaders give their uniforms.
enum Uniform : uint8_t {
  kViewProjection = 0,
  kEye = 1,
  kBaseColor = 2,
  kEmissive = 3,
  kAlphaCutoff = 4,
  kUvMatrices = 5,  ///< Two for each drawn role: what each UV set adds.
  kModel = 9,
  kNormalMatrix = 10,
};

/// Each variant is a program of its own, since a software rasteriser pays for every branch.
struct ShaderVariant {
  AlphaMode alpha_mode = AlphaMode::opaque;
  bool lit = true;
  bool base_texture = false;
  bool emissive_texture = false;

  auto operator<=>(const ShaderVariant&) const = default;
};

std::string vertex_shader(const ShaderVariant& variant);
std::string fragment_shader(const ShaderVariant& variant);

}  // namespace ptm
