import {
  type Camera,
  EquirectangularReflectionMapping,
  NeutralToneMapping,
  PMREMGenerator,
  type Scene,
  type Texture,
  TextureLoader,
  SRGBColorSpace,
  WebGLRenderer,
} from 'three';
import { RoomEnvironment } from 'three/addons/environments/RoomEnvironment.js';
import { HDRLoader } from 'three/addons/loaders/HDRLoader.js';

import { PTMLoader } from '../loader/loader.js';

/** Something that the stage draws while it is in sight. */
export interface Show {
  readonly scene: Scene;
  readonly camera: Camera;
  /** Where its picture goes while it shares the stage. Otherwise the stage's canvas is beside it. */
  readonly canvas: HTMLCanvasElement;
  /** `size` is in pixels. */
  look(): { size: [number, number]; environment?: Texture; exposure: number };
  /** Moves on by that time, and returns whether it looks different. */
  advance(seconds: number): boolean;
  drawn(): void;
}

const MIB = 2 ** 20;
/** Of drawing, before the other shows wait for the next frame. */
const MILLISECONDS_IN_A_FRAME = 12;
const LONGEST_STEP = 0.1;

/** For all viewers of a page, so that they have one memory budget. Phones end a tab that takes much. */
export const loader = new PTMLoader().setMemoryBudget(
  typeof matchMedia === 'function' && matchMedia('(pointer: coarse)').matches
    ? 192 * MIB
    : 512 * MIB,
);

export async function loadEnvironment(url: string): Promise<Texture> {
  const isHdr = /\.hdr($|[?#])/i.test(url);
  const texture = await (isHdr ? new HDRLoader() : new TextureLoader()).loadAsync(url);
  texture.mapping = EquirectangularReflectionMapping;
  if (!isHdr) texture.colorSpace = SRGBColorSpace;
  return texture;
}

/** One renderer for all viewers of a page, since a browser allows only a few. */
export class Stage {
  static #shared?: Stage;
  readonly renderer = new WebGLRenderer({ alpha: true, antialias: true });
  /** With when each last moved on. Those that have waited longest come first. */
  readonly #shows = new Map<Show, number>();
  readonly #stale = new Set<Show>();
  #room?: Texture;
  #isDue = false;

  /** Throws without WebGL. */
  static get shared(): Stage {
    return (this.#shared ??= new Stage());
  }

  private constructor() {
    this.renderer.toneMapping = NeutralToneMapping;
    // Asking would make the page wait for each shader.
    this.renderer.debug.checkShaderErrors = false;
    this.renderer.domElement.addEventListener('webglcontextrestored', () => {
      this.#room?.dispose();
      this.#room = undefined;
      this.#redrawAll();
    });
  }

  /** Makes the default light, a photographer's room. */
  prepare(): Texture {
    if (this.#room) return this.#room;
    const generator = new PMREMGenerator(this.renderer);
    const room = new RoomEnvironment();
    this.#room = generator.fromScene(room, 0.04, undefined, undefined, { size: 128 }).texture;
    room.dispose();
    generator.dispose();
    return this.#room;
  }

  add(show: Show) {
    if (this.#shows.has(show)) return;
    this.#shows.set(show, performance.now());
    if (this.#shows.size === 2) this.#redrawAll();
    this.redraw(show);
  }

  remove(show: Show) {
    this.#shows.delete(show);
    this.#stale.delete(show);
    if (show.canvas.nextSibling === this.renderer.domElement) this.renderer.domElement.remove();
  }

  redraw(show: Show) {
    if (this.#shows.has(show)) this.#stale.add(show);
    this.#requestFrame();
  }

  #redrawAll() {
    for (const show of this.#shows.keys()) this.redraw(show);
  }

  #requestFrame() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      this.#frame();
    });
  }

  #frame() {
    if (this.renderer.getContext().isContextLost()) return;
    const start = performance.now();
    for (const [show, last] of [...this.#shows]) {
      const now = performance.now();
      // A listener of an earlier show may have taken it away.
      if (!this.#shows.delete(show)) continue;
      this.#shows.set(show, now);
      const hasMoved = show.advance(Math.min((now - last) / 1000, LONGEST_STEP));
      if (!this.#stale.delete(show) && !hasMoved) continue;
      this.#requestFrame();
      this.#draw(show);
      if (performance.now() - start > MILLISECONDS_IN_A_FRAME) return;
    }
  }

  #draw(show: Show) {
    const { renderer } = this;
    const source = renderer.domElement;
    const { scene, camera, canvas } = show;
    const { size, environment, exposure } = show.look();
    const [width, height] = size;
    if (source.width !== width || source.height !== height) renderer.setSize(width, height, false);
    renderer.toneMappingExposure = exposure;
    scene.environment = environment ?? this.prepare();
    renderer.render(scene, camera);
    // Alone, it is spared the copy.
    const isAlone = this.#shows.size === 1;
    if (!isAlone) source.remove();
    else if (canvas.nextSibling !== source) canvas.after(source);
    [canvas.width, canvas.height] = isAlone ? [0, 0] : size;
    if (!isAlone) canvas.getContext('2d')?.drawImage(source, 0, 0);
    show.drawn();
  }
}
