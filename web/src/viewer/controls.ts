import {
  type Box3,
  Euler,
  MathUtils,
  type PerspectiveCamera,
  Sphere,
  Vector2,
  Vector3,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';

/** What the visitor asks for just now. */
export interface Steering {
  /** Right, up and ahead, each from -1 to 1. */
  move: Vector3;
  /** Right and up. */
  turn: Vector2;
  hurry: boolean;
}

export interface Controls {
  enabled: boolean;
  /** Returns whether the camera has moved since the last call. */
  update(seconds: number, steering: Steering, autoRotate: boolean): boolean;
  dispose(): void;
}

const RADIANS_A_SECOND = 1.6;
const AUTO_RADIANS_A_SECOND = 0.4;

/** Around a model, which stays whole in the picture until the visitor zooms. */
export class Orbit implements Controls {
  readonly #controls: OrbitControls;
  readonly #sphere: Sphere;
  #fittedDistance: number;
  #hasMoved = false;

  constructor(
    readonly camera: PerspectiveCamera,
    bounds: Box3,
    readonly surface: HTMLElement,
    wake: () => void,
  ) {
    this.#sphere = bounds.getBoundingSphere(new Sphere());
    const { center, radius } = this.#sphere;
    this.#fittedDistance = camera.position.distanceTo(center);
    this.#controls = new OrbitControls(camera, surface);
    Object.assign(this.#controls, {
      enableDamping: true,
      dampingFactor: 0.2,
      minDistance: radius / 10,
      maxDistance: radius * 30,
      maxTargetRadius: radius,
    });
    this.#controls.target.copy(center);
    this.#controls.cursor.copy(center);
    this.#controls.addEventListener('change', () => {
      this.#hasMoved = true;
      wake();
    });
  }

  get enabled(): boolean {
    return this.#controls.enabled;
  }

  set enabled(enabled: boolean) {
    this.#controls.enabled = enabled;
    // Or the page would not scroll under a finger.
    this.surface.style.touchAction = enabled ? 'none' : '';
  }

  update(seconds: number, { move, turn }: Steering, autoRotate: boolean): boolean {
    const { camera } = this;
    const controls = this.#controls;
    const { center, radius } = this.#sphere;
    const halfSide = Math.tan(MathUtils.degToRad(camera.fov) / 2) * Math.min(1, camera.aspect);
    const fitted = radius / Math.sin(Math.atan(halfSide));
    const zoom = (fitted / this.#fittedDistance) * Math.exp(-move.z * seconds);
    this.#fittedDistance = fitted;
    if (zoom !== 1) camera.position.sub(controls.target).multiplyScalar(zoom).add(controls.target);
    const left = (autoRotate ? AUTO_RADIANS_A_SECOND : 0) - (turn.x + move.x) * RADIANS_A_SECOND;
    if (left !== 0) controls.rotateLeft(left * seconds);
    if (turn.y !== 0) controls.rotateUp(turn.y * RADIANS_A_SECOND * seconds);
    controls.update(seconds);
    const distance = camera.position.distanceTo(center);
    camera.near = Math.max(distance - 3 * radius, radius / 100);
    camera.far = distance + 20 * radius;
    const hasMoved = this.#hasMoved || left !== 0 || zoom !== 1 || turn.y !== 0;
    this.#hasMoved = false;
    return hasMoved;
  }

  dispose() {
    this.#controls.dispose();
  }
}

/** Through a scene: a drag looks around, and the wheel or a pinch goes ahead. */
export class Walk implements Controls {
  readonly #angles = new Euler(0, 0, 0, 'YXZ');
  readonly #pointers = new Map<number, Vector2>();
  readonly #stop = new AbortController();
  /** In a second. */
  readonly #stride: number;
  #isEnabled = true;
  #hasMoved = false;

  constructor(
    readonly camera: PerspectiveCamera,
    bounds: Box3,
    readonly surface: HTMLElement,
    readonly wake: () => void,
  ) {
    const size = bounds.getSize(new Vector3()).length();
    this.#stride = size / 20;
    camera.near = size / 4000;
    camera.far = size * 10;
    this.#angles.setFromQuaternion(camera.quaternion);
    const on = <Type extends keyof HTMLElementEventMap>(
      type: Type,
      act: (event: HTMLElementEventMap[Type]) => void,
    ) => {
      const listen = (event: HTMLElementEventMap[Type]) => {
        if (this.#isEnabled) act(event);
      };
      surface.addEventListener(type, listen, { signal: this.#stop.signal, passive: false });
    };
    on('pointerdown', ({ pointerId, clientX, clientY }) => {
      surface.setPointerCapture(pointerId);
      this.#pointers.set(pointerId, new Vector2(clientX, clientY));
    });
    on('pointermove', ({ pointerId, clientX, clientY }) => {
      this.#drag(pointerId, new Vector2(clientX, clientY));
    });
    on('lostpointercapture', ({ pointerId }) => this.#pointers.delete(pointerId));
    on('wheel', (event) => {
      event.preventDefault();
      this.#goAhead(-MathUtils.clamp(event.deltaY, -100, 100) / 400);
    });
  }

  get enabled(): boolean {
    return this.#isEnabled;
  }

  set enabled(enabled: boolean) {
    this.#isEnabled = enabled;
    this.surface.style.touchAction = enabled ? 'none' : '';
  }

  update(seconds: number, { move, turn, hurry }: Steering, autoRotate: boolean): boolean {
    const left = (autoRotate ? AUTO_RADIANS_A_SECOND / 2 : 0) - turn.x * RADIANS_A_SECOND;
    if (left !== 0 || turn.y !== 0) this.#turn(left * seconds, turn.y * RADIANS_A_SECOND * seconds);
    const step = new Vector3(move.x, move.y, -move.z).applyAxisAngle(
      this.camera.up,
      this.#angles.y,
    );
    this.camera.position.addScaledVector(step, this.#stride * seconds * (hurry ? 4 : 1));
    const hasMoved = this.#hasMoved || step.lengthSq() > 0;
    this.#hasMoved = false;
    return hasMoved;
  }

  dispose() {
    this.#stop.abort();
  }

  #drag(id: number, to: Vector2) {
    const from = this.#pointers.get(id);
    if (!from) return;
    this.#pointers.set(id, to);
    const other = [...this.#pointers].find(([own]) => own !== id)?.[1];
    const { clientHeight } = this.surface;
    const radians = MathUtils.degToRad(this.camera.fov) / clientHeight;
    if (other) this.#goAhead((4 * (to.distanceTo(other) - from.distanceTo(other))) / clientHeight);
    else this.#turn((to.x - from.x) * radians, (to.y - from.y) * radians);
  }

  #turn(left: number, up: number) {
    this.#angles.set(MathUtils.clamp(this.#angles.x + up, -1.5, 1.5), this.#angles.y + left, 0);
    this.camera.quaternion.setFromEuler(this.#angles);
    this.#moved();
  }

  #goAhead(strides: number) {
    this.camera.translateZ(-strides * this.#stride);
    this.#moved();
  }

  #moved() {
    this.#hasMoved = true;
    this.wake();
  }
}
