// Solid textures, by formats/solid/SPEC.md.
import { Color, type Material, Matrix4 } from 'three';

import type { Triple } from '../protocol.js';

interface Solid {
  pattern?: keyof typeof PATTERNS;
  scale?: number;
  ground?: Triple;
  grain?: Triple;
  seed?: number;
}

/** The octaves, first, stretch, A and B, and then t. */
const PATTERNS = {
  marble: [
    '10,1.,1.,vec2(.55,-.6)',
    '.06+.12*s.y+.75*vein(dot(p,vec3(.6,.9,.3))+1.5*s.x,.3,8.*w)+.3*vein(dot(p,vec3(-1.1,.8,1.7))+2.*s.y,.14,12.*w)',
  ],
  wood: ['9,1.,.12,vec2(.4,-.92)', '.2+.25*s.y+.7*vein(5.*length(p.xz)+2.5*s.x,.7,20.*w)'],
  granite: ['6,8.,1.,vec2(.75,-.5)', '.42+.7*s.x+.2*s.y'],
} as const;

const FUNCTIONS = `
uniform vec3 ground, grain;
uniform highp uint seed;
varying vec3 inSolid;
float gradientNoise(vec3 q, uint salt) {
  vec3 u = fract(q), weight = u * u * (3. - 2. * u);
  float sum = 0.;
  for (int i = 0; i < 8; i++) {
    ivec3 side = ivec3(i, i >> 1, i >> 2) & 1;
    uvec3 c = uvec3(ivec3(floor(q)) + side) * uvec3(0x8DA6B343u, 0xD8163841u, 0xCB1AB31Fu);
    uint h = c.x ^ c.y ^ c.z ^ salt;
    h = (h ^ h >> 15) * 0x2C1B3C6Du;
    vec3 share = mix(1. - weight, weight, vec3(side));
    sum += share.x * share.y * share.z * dot(vec3(ivec3(uvec3(h, h << 10, h << 20))), u - vec3(side));
  }
  return sum / 2147483648.;
}
vec2 turbulence(vec3 p, float w, int octaves, float f, float stretch, vec2 falloff) {
  vec2 sums = vec2(0), weights = vec2(1);
  for (int i = 0; i < octaves && f * w < .5; i++, f *= 2., weights *= falloff)
    sums += weights * min(2. - 4. * f * w, 1.) * gradientNoise(
      f * p * vec3(1, stretch, 1) + .37 * float(i + 1), (seed * 16u + uint(i)) * 0x9E3779B9u);
  return sums;
}
float vein(float phase, float width, float blur) {
  float wide = min(width + blur, 1.), near = max(1. - abs(2. * fract(phase) - 1.) / wide, 0.);
  return mix(near * near * width / wide, width / 3., clamp(2. * (width + blur) - 2., 0., 1.));
}
`;

/** Does nothing to other materials. `fileToWorld` places the file's origin. */
export function paintSolid(material: Material, fileToWorld: () => Matrix4) {
  const solid = (material.userData.gltfExtensions as { PTM_solid?: Solid } | undefined)?.PTM_solid;
  if (!solid || Object.hasOwn(material, 'onBeforeCompile')) return;
  const { pattern = 'marble', scale = 1, ground = [1, 1, 1], grain = [0, 0, 0], seed = 0 } = solid;
  const [octaves, t] = PATTERNS[pattern];
  const viewToSolid = new Matrix4();
  const shrink = new Matrix4().makeScale(1 / scale, 1 / scale, 1 / scale);

  material.customProgramCacheKey = () => `PTM_solid ${pattern}`;
  material.onBeforeRender = (_renderer, _scene, camera) => {
    viewToSolid.copy(fileToWorld()).invert().premultiply(shrink).multiply(camera.matrixWorld);
  };
  material.onBeforeCompile = (shader) => {
    Object.assign(shader.uniforms, {
      viewToSolid: { value: viewToSolid },
      ground: { value: new Color(...ground) },
      grain: { value: new Color(...grain) },
      seed: { value: seed },
    });
    shader.vertexShader =
      'uniform mat4 viewToSolid;\nvarying vec3 inSolid;\n' +
      shader.vertexShader.replace(
        '#include <project_vertex>',
        '$&\ninSolid = (viewToSolid * mvPosition).xyz;',
      );
    shader.fragmentShader =
      FUNCTIONS +
      shader.fragmentShader.replace(
        '#include <map_fragment>',
        `{
          vec3 p = inSolid;
          float w = max(length(dFdx(p)), length(dFdy(p)));
          vec2 s = turbulence(p, w, ${octaves});
          diffuseColor.rgb = mix(ground, grain, clamp(${t}, 0., 1.));
        }`,
      );
  };
}
