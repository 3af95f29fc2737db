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
  kClipPlane = 11,
  kGrain = 12,
  kSolidScale = 13,
  kSolidNumber = 14,
  kGround = 15,
};

/// After those of the drawn roles.
enum TextureUnit : uint8_t { kMixesUnit = 2, kWindingUnit = 3 };

enum class ShaderOutput : uint8_t {
  colour,
  solid_colour,  ///< With the mix that has been found for the pixel.
  solid_sample,
  winding,  ///< 1 for a back face, and -1 for a front face.
};

/// Each variant is a program of its own, since a software rasteriser pays for every branch.
struct ShaderVariant {
  AlphaMode alpha_mode = AlphaMode::opaque;
  bool lit = true;
  bool base_texture = false;
  bool emissive_texture = false;
  ShaderOutput output = ShaderOutput::colour;
  bool clipped = false;
  bool cap = false;  ///< Drawn only where the winding is positive.

  auto operator<=>(const ShaderVariant&) const = default;
};

std::string vertex_shader(const ShaderVariant& variant);
std::string fragment_shader(const ShaderVariant& variant);

}  // namespace ptm
