#include "lib/render/shaders.h"

#include <fmt/core.h>

#include "lib/render/lighting_shader.h"
#include "lib/render/shading.h"

namespace ptm {
namespace {

constexpr const char* kVertexShader = R"(
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec4 uv;
layout(location = 3) in vec4 color;
layout(location = 0) uniform mat4 view_projection;
layout(location = 1) uniform vec3 eye;
layout(location = 2) uniform vec4 base_color;
layout(location = 9) uniform mat4 model;
layout(location = 10) uniform mat3 normal_matrix;
layout(location = 11) uniform vec4 clip_plane;
layout(location = 13) uniform float solid_scale;
out vec3 in_solid;
out vec3 to_eye;
out vec3 surface_normal;
out vec4 tint;
out vec4 uv_sets;

void main() {
  vec4 placed = model * vec4(position, 1);
  gl_Position = view_projection * placed;
#if CLIPPED
  gl_ClipDistance[0] = CAP ? 1 : dot(clip_plane, placed);
#endif
  in_solid = placed.xyz / solid_scale;
  to_eye = eye - placed.xyz;
  surface_normal = normal == vec3(0) ? normal : normalize(normal_matrix * normal);
  tint = color * base_color;
  uv_sets = uv;
}
)";

constexpr const char* kFragmentStart = R"(
layout(location = 4) uniform float alpha_cutoff;
layout(binding = 0) uniform sampler2D mixes;
layout(binding = 1) uniform sampler2D winding;
layout(location = 12) uniform vec3 grain;
layout(location = 15) uniform vec3 ground;
layout(location = 14) uniform uint solid_number;
in vec3 in_solid;
in vec3 to_eye;
in vec3 surface_normal;
in vec4 tint;
in vec4 uv_sets;

void keep_cap_inside() {
  if (CAP && texelFetch(winding, ivec2(gl_FragCoord.xy), 0).r < 0.5) discard;
}
)";

constexpr const char* kSampleMain = R"(
out uvec4 solid_sample;

void main() {
  float footprint = max(length(dFdx(in_solid)), length(dFdy(in_solid)));
  keep_cap_inside();
  solid_sample = uvec4(floatBitsToUint(in_solid), (floatBitsToUint(footprint) & 0xFFFF0000u) | solid_number);
}
)";

constexpr const char* kWindingMain = R"(
out float step;

void main() { step = gl_FrontFacing ? -1 : 1; }
)";

constexpr const char* kAddressMain = R"(
layout(location = 5) uniform float label;
out vec4 address;

void main() {
  address = vec4(0);
#if BOUND_baseColor
  address = vec4(baseColorUv, textureQueryLod(baseColorSampler, baseColorUv).y, label);
#endif
}
)";

constexpr const char* kColourMain = R"(
out vec4 pixel;

void main() {
  vec4 color = tint * baseColorMap;
  if (SOLID) color.rgb *= mix(ground, grain, texelFetch(mixes, ivec2(gl_FragCoord.xy), 0).r * 255 / 254);
#if LIT
  color.rgb = tone_mapped(shade(color.rgb));
#endif
  keep_cap_inside();
  if (CUT_OUT && color.a < alpha_cutoff) discard;
  pixel = vec4(color.rgb, BLENDED ? color.a : 1);
}
)";

std::string preamble(const ShaderVariant& variant) {
  return fmt::format(
      "#version 450 core\nconst bool CUT_OUT = {}, BLENDED = {}, SOLID = {}, CAP = {};\n"
      "#define CLIPPED {:d}\n#define LIT {:d}\n",
      variant.alpha_mode == AlphaMode::mask, variant.alpha_mode == AlphaMode::blend,
      variant.output == ShaderOutput::solid_colour, variant.cap, variant.clipped, variant.lit);
}

/// A map that is not bound is white.
std::string map_declarations(const ShaderVariant& variant) {
  std::string text;
  for (size_t kind = 0, bound = 0; kind < kMapKinds.size(); ++kind) {
    const std::optional<uint8_t> set = variant.uv_sets[kind];
    if (!set) {
      text += fmt::format("#define BOUND_{0} 0\n#define {0}Uv uv_sets.xy\n#define {0}Map vec4(1)\n",
                          kMapKinds[kind].name);
      continue;
    }
    text += fmt::format(
        "layout(binding = {1}) uniform sampler2D {0}Sampler;\n"
        "layout(location = {2}) uniform mat3x2 {0}Matrix;\n"
        "#define BOUND_{0} 1\n#define {0}Uv ({0}Matrix * vec3(uv_sets.{3}, 1))\n"
        "#define {0}Map texture({0}Sampler, {0}Uv)\n",
        kMapKinds[kind].name, kFirstMapUnit + bound, kUvMatrices + bound, *set == 0 ? "xy" : "zw");
    ++bound;
  }
  return text;
}

}  // namespace

std::string vertex_shader(const ShaderVariant& variant) {
  return preamble(variant) + kVertexShader;
}

std::string fragment_shader(const ShaderVariant& variant) {
  const char* main = kColourMain;
  if (variant.output == ShaderOutput::solid_sample) main = kSampleMain;
  if (variant.output == ShaderOutput::winding) main = kWindingMain;
  if (variant.output == ShaderOutput::address) main = kAddressMain;
  return preamble(variant) + kFragmentStart + map_declarations(variant) +
         (variant.lit ? Shading::declarations(variant.extensions) + kLightingShader : "") + main;
}

}  // namespace ptm
