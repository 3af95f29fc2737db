import {
  type Box3,
  BufferGeometry,
  type Camera,
  Group,
  Matrix4,
  type Mesh,
  PerspectiveCamera,
  Vector3,
} from 'three';

import type { StandIn } from '../protocol.js';
import { fill } from './cells.js';

const eye = new Vector3();
const centre = new Vector3();
const enlargement = new Matrix4();

/** As much of `push` as keeps the box, which is in the world, short of the far plane. */
function roomFor(push: number, camera: Camera, box: Box3): number {
  if (!(camera instanceof PerspectiveCamera)) return 1;
  const farthest = box.getCenter(centre).distanceTo(eye) + box.min.distanceTo(box.max) / 2;
  return Math.max(1, Math.min(push, camera.far / farthest));
}

/** Enlarges it about the eye, which changes only its depth, and only while it is being drawn. */
function pushWhileDrawn(mesh: Mesh, push: () => number) {
  const placed = new Matrix4();
  mesh.onBeforeRender = (_renderer, _scene, camera, { boundingBox }) => {
    placed.copy(mesh.matrixWorld);
    eye.setFromMatrixPosition(camera.matrixWorld);
    const scale = boundingBox
      ? roomFor(push(), camera, boundingBox.clone().applyMatrix4(placed))
      : 1;
    enlargement.makeScale(scale, scale, scale).setPosition(eye.multiplyScalar(1 - scale));
    mesh.matrixWorld.premultiply(enlargement);
  };
  mesh.onAfterRender = () => {
    mesh.matrixWorld.copy(placed);
  };
}

/** The coarse meshes that show where a scene's pieces are missing or far away. */
export class StandIns extends Group {
  readonly #shown = new Map<number, { mesh: Mesh; push: number }>();

  constructor(readonly makeMesh?: (geometry: BufferGeometry, material: number) => Mesh) {
    super();
    this.name = 'stand-ins';
  }

  /** In place of those that it has. */
  show(standIns: StandIn[]) {
    const stale = new Map(this.#shown);
    for (const { id, push, mesh: data } of standIns) {
      stale.delete(id);
      const known = this.#shown.get(id);
      if (known) known.push = push;
      if (!data || !this.makeMesh) continue;
      const geometry = new BufferGeometry();
      fill(geometry, data);
      const shown = { mesh: this.makeMesh(geometry, data.material), push };
      pushWhileDrawn(shown.mesh, () => shown.push);
      this.#shown.set(id, shown);
      this.add(shown.mesh);
    }
    for (const [id, { mesh }] of stale) {
      mesh.removeFromParent().geometry.dispose();
      this.#shown.delete(id);
    }
  }
}
