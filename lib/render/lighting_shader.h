#pragma once
// glTF's metallic-roughness model and its common extensions, under an environment. Factors and maps
// have their names in glTF: see Shading and kMapKinds.

namespace ptm {

inline constexpr const char* kLightingShader = R"(
layout(binding = 2) uniform samplerCube environment;
layout(binding = 3) uniform sampler2D backdrop;
layout(location = 0) uniform mat4 view_projection;
layout(location = 1) uniform vec3 eye;
layout(location = 3) uniform vec3 emissive;
layout(location = 9) uniform mat4 model;
layout(location = 16) uniform vec3 diffuse_light[9];

const float kPi = 3.14159265;
// What the tone mapping takes off for a surface's own reflection.
const float kToe = 0.04;

float largest(vec3 c) { return max(c.r, max(c.g, c.b)); }

// Khronos's PBR Neutral.
vec3 tone_mapped(vec3 color) {
  const float kKnee = 0.8 - kToe, kRoom = 1 - kKnee, kDesaturation = 0.15;
  float least = min(min(color.r, min(color.g, color.b)), 2 * kToe);
  color -= least - least * least / (4 * kToe);
  float peak = max(largest(color), kKnee);
  float shown = 1 - kRoom * kRoom / (peak + kRoom - kKnee);
  return mix(vec3(shown), color * (shown / peak), 1 / (kDesaturation * (peak - shown) + 1));
}

vec3 matt_light(vec3 n) {
  return max(diffuse_light[0] + diffuse_light[1] * n.x + diffuse_light[2] * n.y + diffuse_light[3] * n.z +
             diffuse_light[4] * (n.x * n.y) + diffuse_light[5] * (n.y * n.z) + diffuse_light[6] * (n.z * n.x) +
             diffuse_light[7] * (n.x * n.x - n.y * n.y) + diffuse_light[8] * (3 * n.z * n.z - 1), 0);
}

// A rough lobe leans towards the normal.
vec3 reflected_light(vec3 v, vec3 n, float roughness) {
  float alpha = roughness * roughness;
  return textureLod(environment, mix(reflect(-v, n), n, alpha * alpha), 4 * pow(roughness, 2.0 / 3)).rgb;
}

// The shares of F0 and F90 in what a GGX lobe reflects, by the fit of Karis (2014).
vec2 lobe_shares(float facing, float roughness) {
  vec4 fit = roughness * vec4(-1, -0.0275, -0.572, 0.022) + vec4(1, 0.0425, 1.04, -0.04);
  float grazing = min(fit.x * fit.x, exp2(-9.28 * facing)) * fit.x + fit.y;
  return fit.zw + vec2(-1.04, 1.04) * grazing;
}

float schlick(float f0, float facing) { return mix(f0, 1, pow(1 - facing, 5)); }

// Meshes have no tangents here, so the frame follows the UVs across the pixel. A map's Y is up in
// its image, where V falls.
mat3 frame_for(vec3 n, vec2 uv) {
  vec3 right = cross(n, dFdy(to_eye)), up = cross(dFdx(to_eye), n);
  vec3 x = right * dFdx(uv.x) + up * dFdy(uv.x), y = right * dFdx(uv.y) + up * dFdy(uv.y);
  float scale = inversesqrt(max(max(dot(x, x), dot(y, y)), 1e-36));
  return mat3(x * scale, -y * scale, n);
}

vec3 bumped(vec3 n, vec2 uv, vec4 texel, float scale) {
  return normalize(frame_for(n, uv) * ((2 * texel.xyz - 1) * vec3(scale, scale, 1)) + n * 1e-6);
}

// The first two reflections of a thin film, at one wavelength for each channel.
vec3 film_reflectance(vec3 f0, float facing) {
  const vec3 kNanometres = vec3(605, 545, 455);
  float thickness = mix(iridescenceThicknessMinimum, iridescenceThicknessMaximum, iridescenceThicknessMap.g);
  float index = max(iridescenceIor, 1);
  vec3 root = sqrt(min(f0, 0.99)), base_index = (1 + root) / (1 - root);
  float outer = (1 - index) / (1 + index);
  vec3 inner = (index - base_index) / (index + base_index);
  float path = 2 * thickness * sqrt(index * index - 1 + facing * facing);
  vec3 beat = 2 * outer * inner * cos(2 * kPi * path / kNanometres) * exp(-path * path / 4e6);
  return (outer * outer + inner * inner + beat) / (1 + outer * outer * inner * inner + beat);
}

// Leans the normal so that reflections stretch along the grain, as the extension suggests.
vec3 brushed(vec3 v, vec3 n, float roughness) {
  vec3 texel = BOUND_anisotropy == 1 ? anisotropyMap.rgb : vec3(1, 0.5, 1);
  float c = cos(anisotropyRotation), s = sin(anisotropyRotation);
  vec2 way = mat2(c, s, -s, c) * (2 * texel.rg - 1);
  vec3 across = frame_for(n, anisotropyUv) * vec3(-way.y, way.x, 0);
  vec3 bent = cross(cross(across, v), across) + n * 1e-9;
  return normalize(mix(normalize(bent), n, pow(1 - clamp(anisotropyStrength * texel.b * (1 - roughness), 0, 1), 4)));
}

// What has been drawn behind it, bent, blurred and tinted.
vec3 transmitted_light(vec3 v, vec3 n, float roughness) {
  float index = max(ior, 1);
  vec3 way = refract(-v, n, 1 / index) * (thicknessFactor * thicknessMap.g * length(model[0].xyz));
  vec4 exit = view_projection * vec4(eye - to_eye + way, 1);
  // Even the roughest glass shows shapes a sixteenth of the picture wide.
  float levels = log2(textureSize(backdrop, 0).x);
  float level = min(levels * roughness * min(2 * index - 2, 1), levels - 4);
  vec3 behind = textureLod(backdrop, exit.xy / exit.w * 0.5 + 0.5, level).rgb;
  return (behind + min(behind, kToe)) * pow(max(attenuationColor, 1e-6), vec3(length(way) / max(attenuationDistance, 1e-9)));
}

vec3 with_sheen(vec3 color, vec3 light, float facing) {
  vec3 tint = sheenColorFactor * sheenColorMap.rgb;
  float roughness = sheenRoughnessFactor * sheenRoughnessMap.a;
  // Roughly what the Charlie lobe reflects.
  float share = 0.75 * exp(-facing * (0.9 + 0.9 / (roughness * roughness + 0.1)));
  return color * (1 - largest(tint) * share) + tint * light * share;
}

vec3 with_clearcoat(vec3 color, vec3 v, vec3 n, float least_roughness, float occlusion) {
  if (BOUND_clearcoatNormal == 1) n = bumped(n, clearcoatNormalUv, clearcoatNormalMap, clearcoatNormalTexture_scale);
  float facing = clamp(dot(n, v), 0, 1), coat = clearcoatFactor * clearcoatMap.r;
  float roughness = min(max(clearcoatRoughnessFactor * clearcoatRoughnessMap.g, 0.05) + least_roughness, 1);
  return color * (1 - coat * schlick(0.04, facing)) +
         reflected_light(v, n, roughness) * (coat * occlusion * dot(lobe_shares(facing, roughness), vec2(0.04, 1)));
}

vec3 shade(vec3 albedo) {
  vec3 v = normalize(to_eye);
  vec3 face = cross(dFdx(to_eye), dFdy(to_eye));
  vec3 plain = normalize(surface_normal == vec3(0) ? face : gl_FrontFacing ? surface_normal : -surface_normal);
  vec3 n = BOUND_normal == 1 ? bumped(plain, normalUv, normalMap, normalScale) : plain;
  float facing = clamp(dot(n, v), 0, 1);
  // Where the surface turns within a pixel, its reflections would sparkle.
  float turn = largest(max(abs(dFdx(plain)), abs(dFdy(plain))));
  vec4 finish = metallicRoughnessMap;
  float metal = clamp(metallicFactor * finish.b, 0, 1);
  float roughness = min(max(roughnessFactor * finish.g, 0.05) + turn, 1);

  float gloss = specularFactor * specularMap.a, step = (ior - 1) / (ior + 1);
  vec3 f0 = mix(min(step * step * specularColorFactor * specularColorMap.rgb, 1) * gloss, albedo, metal);
  if (HAS_iridescence) f0 = mix(f0, film_reflectance(f0, facing), iridescenceFactor * iridescenceMap.r);
  // Light that bounces more than once, after Fdez-Agüera (2019).
  vec2 shares = lobe_shares(facing, roughness);
  vec3 once = f0 * shares.x + mix(gloss, 1, metal) * shares.y;
  vec3 kept = (f0 + (1 - f0) / 21) * (1 - shares.x - shares.y);
  vec3 again = once * kept / (1 - kept);

  float occlusion = mix(1, occlusionMap.r, occlusionStrength);
  // Lagarde and de Rousiers (2014).
  float specular_occlusion = BOUND_occlusion == 0 ? 1 :
      clamp(pow(max(facing + occlusion, 1e-6), exp2(-16 * roughness - 1)) - 1 + occlusion, 0, 1);
  vec3 light = matt_light(n);
  vec3 body = albedo * light * occlusion;
  if (HAS_diffuse_transmission) {
    body = mix(body, diffuseTransmissionColorFactor * diffuseTransmissionColorMap.rgb * matt_light(-n),
               diffuseTransmissionFactor * diffuseTransmissionMap.a);
  }
  if (HAS_transmission && transmissionFactor > 0) body = mix(body, albedo * transmitted_light(v, n, roughness), transmissionFactor * transmissionMap.r);
  vec3 mirrored = reflected_light(v, HAS_anisotropy ? brushed(v, n, roughness) : n, roughness);
  vec3 color = body * ((1 - metal) * (1 - largest(once + again))) + (mirrored * once + light * again) * specular_occlusion;
  if (HAS_sheen) color = with_sheen(color, light * occlusion, facing);
  color += emissive * emissiveMap.rgb;
  if (HAS_clearcoat) color = with_clearcoat(color, v, plain, turn, occlusion);
  return max(color, 0);
}
)";

}  // namespace ptm
