#pragma once

#include <string>

#include "lib/asset/material_maps.h"

namespace ptm {

/// The locations that the shaders give their uniforms.
enum Uniform : uint8_t {
  kViewProjection = 0,
  kEye = 1,
  kBaseColor = 2,
  kEmissive = 3,
  kAlphaCutoff = 4,
  kLabel = 5,
  kModel = 9,
  kNormalMatrix = 10,
  kClipPlane = 11,
  kGrain = 12,
  kSolidScale = 13,
  kSolidNumber = 14,
  kGround = 15,
  kDiffuseLight = 16,  ///< Nine.
  kUvMatrices = 25,    ///< One for each map that is bound.
  kFactorsUniform = 40,
};

/// The maps that are bound follow in the order of their kinds, up to the least limit that OpenGL
/// has.
enum TextureUnit : uint8_t {
  kMixesUnit,
  kWindingUnit,
  kEnvironmentUnit,
  kBackdropUnit,
  kFirstMapUnit,
  kUnitCount = 16
};

enum class ShaderOutput : uint8_t {
  colour,
  solid_colour,  ///< With the mix that has been found for the pixel.
  solid_sample,
  address,  ///< Where the base colour is sampled: U, V and the mip level; and the material, from 1.
  winding,  ///< 1 for a back face, and -1 for a front face.
};

/// Each variant is a program of its own, since a software rasteriser pays for every branch.
struct ShaderVariant {
  AlphaMode alpha_mode = AlphaMode::opaque;
  bool lit = true;
  ShaderOutput output = ShaderOutput::colour;
  bool clipped = false;
  bool cap = false;  ///< Drawn only where the winding is positive.

  uint32_t extensions = 0;  ///< As in Shading.
  /// By kind of map: the UV set of one that is bound.
  std::array<std::optional<uint8_t>, kMapKinds.size()> uv_sets{};

  auto operator<=>(const ShaderVariant&) const = default;
};

std::string vertex_shader(const ShaderVariant& variant);
std::string fragment_shader(const ShaderVariant& variant);

}  // namespace ptm
