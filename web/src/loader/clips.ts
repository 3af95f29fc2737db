import { type AnimationClip, type KeyframeTrack, type Object3D, PropertyBinding } from 'three';
import type { GLTF } from 'three/addons/loaders/GLTFLoader.js';

import type { GltfJson } from '../protocol.js';
import type { Accessors } from './accessors.js';

interface Readable {
  getValue(into: Float32Array, offset: number): void;
}

/** By clip. */
export function accessorsOfClips(json: GltfJson): number[][] {
  return (json.animations ?? []).map(({ samplers }) =>
    samplers.flatMap(({ input, output }) => [input, output]),
  );
}

function holdStill(track: KeyframeTrack, scene: Object3D) {
  // Too long is better than too short, which would have an action loop or end meanwhile.
  track.times.forEach((_, key) => (track.times[key] = key));
  if (!PropertyBinding.findNode(scene, PropertyBinding.parseTrackName(track.name).nodeName)) return;
  const binding = new PropertyBinding(scene, track.name) as unknown as Readable;
  const stride = track.getValueSize();
  // A cubic keyframe has its value between two tangents.
  const { createInterpolant } = track as unknown as { createInterpolant: object };
  const first = 'isInterpolantFactoryMethodGLTFCubicSpline' in createInterpolant ? stride / 3 : 0;
  for (let at = first; at < track.values.length; at += stride) binding.getValue(track.values, at);
}

/**
 * Clips whose keyframes come after the first picture. Each holds the rest pose until then, and is
 * filled in where it is, so that an action that already plays it goes on.
 */
export class LateClips {
  readonly #lacking = new Map<AnimationClip, { index: number; needs: number[] }>();

  /** `late` tells which were built without their data. */
  constructor(
    readonly gltf: GLTF,
    needs: number[][],
    late: boolean[],
  ) {
    for (const [index, clip] of gltf.animations.entries()) {
      if (!late[index]) continue;
      this.#lacking.set(clip, { index, needs: needs[index] ?? [] });
      for (const track of clip.tracks) {
        // Other clips may share its arrays.
        track.times = track.times.slice();
        track.values = track.values.slice();
        holdStill(track, gltf.scene);
      }
      clip.resetDuration();
    }
  }

  async fill(accessors: Accessors) {
    for (const [clip, { index, needs }] of this.#lacking) {
      if (!needs.every((accessor) => accessors.has(accessor))) continue;
      this.#lacking.delete(clip);
      const { tracks } = await this.gltf.parser.loadAnimation(index);
      for (const track of clip.tracks) {
        const own = tracks.find(({ name }) => name === track.name);
        if (own?.values.length !== track.values.length) continue;
        track.times.set(own.times);
        track.values.set(own.values);
      }
      clip.resetDuration();
    }
  }
}
