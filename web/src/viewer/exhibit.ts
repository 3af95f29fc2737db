import {
  AnimationMixer,
  type Box3,
  DataTexture,
  LinearFilter,
  Mesh,
  MeshBasicMaterial,
  PerspectiveCamera,
  PlaneGeometry,
  Scene,
  Vector3,
} from 'three';

import type { PTMAsset } from '../loader/loader.js';
import { PTMScene } from '../loader/scene.js';
import { type Controls, Orbit, Walk } from './controls.js';
import type { Input } from './input.js';

/** A long lens flatters a product. */
const ORBIT_FOV = 30;

/** A soft patch on the ground, so that a model seems to stand. */
function shadowUnder(bounds: Box3): Mesh<PlaneGeometry, MeshBasicMaterial> {
  const side = 64;
  const texels = new Uint8Array(4 * side * side);
  for (let i = 0; i < side * side; i++) {
    const away =
      Math.hypot((i % side) + 0.5 - side / 2, Math.floor(i / side) + 0.5 - side / 2) / (side / 2);
    texels[4 * i + 3] = 80 * Math.max(0, 1 - away * away) ** 3;
  }
  const map = Object.assign(new DataTexture(texels, side, side), {
    magFilter: LinearFilter,
    needsUpdate: true,
  });
  const size = bounds.getSize(new Vector3());
  const shadow = new Mesh(
    new PlaneGeometry(1.7 * size.x, 1.7 * size.z).rotateX(-Math.PI / 2),
    new MeshBasicMaterial({ map, transparent: true, depthWrite: false }),
  );
  bounds.getCenter(shadow.position).y = bounds.min.y - size.length() / 1000;
  return shadow;
}

/** An asset with its camera, its controls and its clip. */
export class Exhibit {
  readonly scene = new Scene();
  readonly camera: PerspectiveCamera;
  readonly controls: Controls;
  readonly isWalked: boolean;
  readonly #mixer: AnimationMixer;
  readonly #shadow?: ReturnType<typeof shadowUnder>;
  #clip?: string | null;

  constructor(
    readonly asset: PTMAsset,
    surface: HTMLElement,
    wake: () => void,
  ) {
    const { eye, target, fov, fromOutside } = asset.opening;
    const isScene = asset instanceof PTMScene;
    this.isWalked = isScene && !fromOutside;
    this.camera = new PerspectiveCamera(this.isWalked ? fov : ORBIT_FOV);
    this.camera.position.set(...eye);
    this.camera.lookAt(...target);
    this.controls = new (this.isWalked ? Walk : Orbit)(this.camera, asset.bounds, surface, wake);
    this.#mixer = new AnimationMixer(asset.scene);
    this.scene.add(asset.scene);
    if (!isScene) this.scene.add((this.#shadow = shadowUnder(asset.bounds)));
  }

  /** Null is the first clip, and undefined is none. */
  play(name: string | null | undefined) {
    if (this.#clip === (this.#clip = name)) return;
    const { animations } = this.asset;
    const clip = animations.find((own) => own.name === name) ?? animations[0];
    this.#mixer.stopAllAction();
    if (clip && name !== undefined) this.#mixer.clipAction(clip).play();
  }

  /** Returns whether it looks different. */
  advance(
    seconds: number,
    aspect: number,
    input: Input,
    { autoRotate = false, autoplay = false },
  ): boolean {
    this.camera.aspect = aspect;
    const hasMoved = this.controls.update(seconds, input.steering(this.isWalked), autoRotate);
    this.camera.updateProjectionMatrix();
    this.#mixer.update(autoplay ? seconds : 0);
    return hasMoved || (autoplay && this.asset.animations.length > 0);
  }

  dispose() {
    this.controls.dispose();
    this.#mixer.stopAllAction().uncacheRoot(this.asset.scene);
    this.asset.dispose();
    for (const part of [this.#shadow?.geometry, this.#shadow?.material, this.#shadow?.material.map])
      part?.dispose();
  }
}
