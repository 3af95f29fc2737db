#include "lib/render/shaders.h"

#include <fmt/core.h>

namespace ptm {
namespace {

constexpr const char* kVertexShader = R"(
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec4 uv_sets;
layout(location = 3) in vec4 color;
layout(location = 0) uniform mat4 view_projection;
layout(location = 1) uniform vec3 eye;
layout(location = 2) uniform vec4 base_color;
layout(location = 5) uniform mat3x2 uv_matrices[4];
layout(location = 9) uniform mat4 model;
layout(location = 10) uniform mat3 normal_matrix;
layout(location = 11) uniform vec4 clip_plane;
layout(location = 13) uniform float solid_scale;
out vec3 in_solid;
out vec3 to_eye;
out vec3 surface_normal;
out vec4 tint;
out vec2 base_uv;
out vec2 emissive_uv;

vec2 uv_for(int role) {
  return uv_matrices[2 * role] * vec3(uv_sets.xy, 1) + uv_matrices[2 * role + 1] * vec3(uv_sets.zw, 1);
}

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
  base_uv = uv_for(0);
  emissive_uv = uv_for(1);
}
)";

constexpr const char* kFragmentStart = R"(
layout(binding = 0) uniform sampler2D base_texture;
layout(binding = 1) uniform sampler2D emissive_texture;
layout(location = 3) uniform vec3 emissive;
layout(location = 4) uniform float alpha_cutoff;
layout(binding = 2) uniform sampler2D mixes;
layout(binding = 3) uniform sampler2D winding;
layout(location = 12) uniform vec3 grain;
layout(location = 15) uniform vec3 ground;
layout(location = 14) uniform uint solid_number;
in vec3 in_solid;
in vec3 to_eye;
in vec3 surface_normal;
in vec4 tint;
in vec2 base_uv;
in vec2 emissive_uv;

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

constexpr const char* kColourMain = R"(
out vec4 pixel;

// Scenes bring no lights, so there is a sky, a sun that casts no shadow, and a lamp at the eye.
float brightness() {
  vec3 face = cross(dFdx(to_eye), dFdy(to_eye));
  vec3 n = normalize(surface_normal == vec3(0) ? face : gl_FrontFacing ? surface_normal : -surface_normal);
  return 0.6 + 0.15 * n.y + 0.25 * max(dot(n, vec3(0.48, 0.6, 0.64)), 0) +
         0.2 * abs(dot(n, normalize(to_eye)));
}

void main() {
  vec4 color = tint;
  if (BASE_TEXTURE) color *= texture(base_texture, base_uv);
  if (SOLID) color.rgb *= mix(ground, grain, texelFetch(mixes, ivec2(gl_FragCoord.xy), 0).r * 255 / 254);
  if (LIT) {
    vec3 glow = EMISSIVE_TEXTURE ? texture(emissive_texture, emissive_uv).rgb : vec3(1);
    color.rgb = color.rgb * brightness() + emissive * glow;
  }
  keep_cap_inside();
  if (CUT_OUT && color.a < alpha_cutoff) discard;
  pixel = vec4(color.rgb, BLENDED ? color.a : 1);
}
)";

std::string preamble(const ShaderVariant& variant) {
  return fmt::format(
      "#version 450 core\nconst bool CUT_OUT = {}, BLENDED = {}, LIT = {}, BASE_TEXTURE = {}, "
      "EMISSIVE_TEXTURE = {}, SOLID = {}, CAP = {};\n#define CLIPPED {:d}\n",
      variant.alpha_mode == AlphaMode::mask, variant.alpha_mode == AlphaMode::blend, variant.lit,
      variant.base_texture, variant.emissive_texture, variant.output == ShaderOutput::solid_colour,
      variant.cap, variant.clipped);
}

}  // namespace

std::string vertex_shader(const ShaderVariant& variant) {
  return preamble(variant) + kVertexShader;
}

std::string fragment_shader(const ShaderVariant& variant) {
  const char* main = kColourMain;
  if (variant.output == ShaderOutput::solid_sample) main = kSampleMain;
  if (variant.output == ShaderOutput::winding) main = kWindingMain;
  return preamble(variant) + kFragmentStart + main;
}

}  // namespace ptm
