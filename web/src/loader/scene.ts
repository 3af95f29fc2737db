import {
  type BufferGeometry,
  type Camera,
  type Material,
  MathUtils,
  Matrix4,
  Mesh,
  Vector3,
} from 'three';
import type { GLTF, GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

import type { Description, Update, View } from '../protocol.js';
import { PTMAsset } from './asset.js';
import { Cells } from './cells.js';
import { buildDocument } from './document.js';
import { watch } from './sight.js';
import { StandIns } from './stand-ins.js';
import type { Stream } from './stream.js';
import { pause } from './upload.js';

/** For a camera without perspective. */
const USUAL_FOV = 70;
/** Of making meshes, before the page gets a turn. */
const MILLISECONDS_AT_ONCE = 10;

function viewOf(camera: Camera, sceneToWorld: Matrix4): View {
  const placed = new Matrix4().copy(sceneToWorld).invert().multiply(camera.matrixWorld);
  const eye = new Vector3().setFromMatrixPosition(placed);
  const { elements } = camera.projectionMatrix;
  return {
    eye: eye.toArray(),
    target: new Vector3(0, 0, -1).transformDirection(placed).add(eye).toArray(),
    fov:
      elements[11] === 0 ? USUAL_FOV : MathUtils.radToDeg(2 * Math.atan(1 / Math.abs(elements[5]))),
  };
}

export class PTMScene extends PTMAsset {
  readonly #cells: Cells;
  readonly #standIns: StandIns;
  readonly #materials: Material[];
  #isDisposed = false;

  /** From the update that has its description. Resolves once the first view has no holes. */
  static async open(stream: Stream, first: Update, description: Description, loader: GLTFLoader) {
    const early = [first];
    const collector = { update: (update: Update) => early.push(update) };
    stream.listeners.add(collector);
    const gltf = await buildDocument(loader, description, { images: stream.images });
    const materials = (await gltf.parser.getDependencies('material')) as Material[];
    const scene = new PTMScene(stream, gltf, description, materials);
    stream.listeners.delete(collector);
    return new Promise<PTMScene>((resolve) => {
      let applied = Promise.resolve();
      const update = (next: Update) => {
        if (next.pieces || next.dropped || next.standIns || next.far || next.pvs !== undefined)
          void stream.waitFor((applied = applied.then(() => scene.#apply(next))));
        if (next.hasView) resolve(applied.then(() => scene));
      };
      early.forEach(update);
      stream.listeners.add({ update });
    });
  }

  private constructor(stream: Stream, gltf: GLTF, description: Description, materials: Material[]) {
    super(stream, gltf, description);
    this.#materials = materials;
    let size = [0, 0];
    const makeMesh = (geometry: BufferGeometry, material: number) => {
      const mesh = new Mesh(geometry, materials[material]);
      gltf.parser.assignFinalMaterial(mesh);
      return watch(mesh, ({ renderer, width, height }) => {
        stream.drawnBy(renderer);
        if (size[0] === width && size[1] === height) return;
        size = [width, height];
        stream.wish({ width: Math.max(1, width), height: Math.max(1, height) });
      });
    };
    this.#standIns = new StandIns(makeMesh);
    this.#cells = new Cells(makeMesh, (camera) => {
      const view = viewOf(camera, this.scene.matrixWorld);
      if ([...view.eye, ...view.target, view.fov].every(Number.isFinite)) stream.wish({ view });
    });
    this.#cells.position.set(...description.origin);
    this.scene.add(this.#cells.add(this.#standIns));
  }

  override dispose() {
    this.#isDisposed = true;
    super.dispose();
    this.#cells.clear();
  }

  protected override spares() {
    return [...this.#cells.geometries, ...this.#materials];
  }

  async #apply({ pieces, dropped, pvs, standIns, far }: Update) {
    for (const number of dropped ?? []) this.#cells.drop(number);
    if (pvs !== undefined) this.#cells.setPvs(pvs);
    let start = performance.now();
    for (const piece of pieces ?? []) {
      if (this.#isDisposed) return;
      this.#cells.put(piece);
      if (performance.now() - start < MILLISECONDS_AT_ONCE) continue;
      await pause();
      start = performance.now();
    }
    // Last, so that nothing is uncovered before its pieces are there.
    if (standIns && !this.#isDisposed) this.#standIns.show(standIns);
    if (far) this.#cells.setFar(far);
  }
}
