import { Vector2, Vector3 } from 'three';

import type { Steering } from './controls.js';

const KEYS = new Set(
  'KeyW KeyA KeyS KeyD KeyQ KeyE ArrowUp ArrowDown ArrowLeft ArrowRight PageUp PageDown Equal Minus'.split(
    ' ',
  ),
);

/** The keys that are held, and a stick on the screen for walking by touch. */
export class Input {
  enabled = false;
  readonly #held = new Set<string>();
  readonly #stick = new Vector2();
  #hurry = false;

  constructor(surface: HTMLElement, stick: HTMLElement, wake: () => void) {
    surface.addEventListener('keydown', (event) => {
      this.#hurry = event.shiftKey;
      if (!this.enabled || !KEYS.has(event.code) || event.ctrlKey || event.metaKey || event.altKey)
        return;
      event.preventDefault();
      this.#held.add(event.code);
      wake();
    });
    surface.addEventListener('keyup', ({ code, shiftKey }) => {
      this.#hurry = shiftKey;
      this.#held.delete(code);
    });
    surface.addEventListener('blur', () => {
      this.#held.clear();
    });

    const tilt = (x: number, y: number) => {
      this.#stick.set(x, y).clampLength(0, 1);
      stick.style.setProperty('--x', String(this.#stick.x));
      stick.style.setProperty('--y', String(this.#stick.y));
      wake();
    };
    const follow = ({ pointerId, clientX, clientY }: PointerEvent) => {
      const { left, top, width, height } = stick.getBoundingClientRect();
      if (stick.hasPointerCapture(pointerId))
        tilt((2 * (clientX - left)) / width - 1, (2 * (clientY - top)) / height - 1);
    };
    stick.addEventListener('pointerdown', (event) => {
      stick.setPointerCapture(event.pointerId);
      follow(event);
    });
    stick.addEventListener('pointermove', follow);
    stick.addEventListener('lostpointercapture', () => {
      tilt(0, 0);
    });
  }

  /** The up and down arrows walk in a scene, and tilt a model. */
  steering(isWalking: boolean): Steering {
    const axis = (more: string, less: string) =>
      Number(this.#held.has(more)) - Number(this.#held.has(less));
    const arrows = axis('ArrowUp', 'ArrowDown');
    const pages = axis('PageUp', 'PageDown');
    const ahead =
      axis('KeyW', 'KeyS') + axis('Equal', 'Minus') + (isWalking ? arrows : pages) - this.#stick.y;
    return {
      move: new Vector3(
        axis('KeyD', 'KeyA') + this.#stick.x,
        axis('KeyE', 'KeyQ'),
        ahead,
      ).clampScalar(-1, 1),
      turn: new Vector2(axis('ArrowRight', 'ArrowLeft'), isWalking ? pages : arrows),
      hurry: this.#hurry,
    };
  }
}
