import { Box3, BufferAttribute, type BufferGeometry, Sphere, Vector3 } from 'three';

import type { AccessorData, Bounds, GltfAccessor } from '../protocol.js';

const ARRAYS = {
  5120: Int8Array,
  5121: Uint8Array,
  5122: Int16Array,
  5123: Uint16Array,
  5125: Uint32Array,
  5126: Float32Array,
};
const WIDTHS: Record<string, number> = {
  SCALAR: 1,
  VEC2: 2,
  VEC3: 3,
  VEC4: 4,
  MAT2: 4,
  MAT3: 9,
  MAT4: 16,
};

function arrayOf(componentType: number, buffer: ArrayBuffer) {
  return new ARRAYS[componentType as keyof typeof ARRAYS](buffer);
}

export function boxOf({ min, max }: Bounds): Box3 {
  return new Box3(new Vector3(...min), new Vector3(...max));
}

export function setBounds(geometry: BufferGeometry, box: Box3) {
  geometry.boundingBox = box;
  geometry.boundingSphere = box.getBoundingSphere(new Sphere());
}

/** A model's accessors. Each keeps one BufferAttribute, whose array changes as data comes. */
export class Accessors {
  readonly attributes: BufferAttribute[];
  readonly #arrived = new Set<number>();
  readonly #boxes = new Map<unknown, Box3>();

  /** Those in `sized` have zeros until they come, and the others are empty. */
  constructor(json: GltfAccessor[], sized: Set<number>) {
    this.attributes = json.map((accessor, index) => {
      const width = WIDTHS[accessor.type] ?? 1;
      const Items = ARRAYS[accessor.componentType as keyof typeof ARRAYS];
      // GLTFLoader warns without these. fit() sets the true bounds.
      accessor.min = accessor.max = [0, 0, 0];
      const count = sized.has(index) ? (accessor.count ?? 0) : 0;
      return new BufferAttribute(new Items(width * count), width, accessor.normalized);
    });
  }

  has(index: number): boolean {
    return this.#arrived.has(index);
  }

  /** Returns those of the geometries that have changed. */
  update(changes: AccessorData[], geometries: Iterable<BufferGeometry>): Set<BufferGeometry> {
    const attributes = new Set<unknown>(changes.map(({ index }) => this.attributes[index]));
    const changed = [...geometries].filter((geometry) =>
      [
        geometry.index,
        ...Object.values(geometry.attributes),
        ...Object.values(geometry.morphAttributes).flat(),
      ].some((attribute) => attributes.has(attribute)),
    );
    // A buffer on the GPU cannot change its size.
    for (const geometry of changed) geometry.dispose();
    for (const { index, componentType, count, bytes, min, max } of changes) {
      const attribute = this.attributes[index];
      if (!attribute) continue;
      this.#arrived.add(index);
      Object.assign(attribute, {
        array: arrayOf(componentType, bytes.buffer),
        count,
        needsUpdate: true,
      });
      if (min && max) this.#boxes.set(attribute, boxOf({ min, max }));
    }
    for (const geometry of changed) this.fit(geometry);
    return new Set(changed);
  }

  /** Sets its bounds as GLTFLoader would, with room for the largest morph target. */
  fit(geometry: BufferGeometry) {
    const reach = new Vector3();
    for (const target of geometry.morphAttributes.position ?? []) {
      const box = this.#boxes.get(target);
      if (box) reach.max(box.max).max(box.min.clone().negate());
    }
    setBounds(
      geometry,
      this.#boxes.get(geometry.attributes.position)?.clone().expandByVector(reach) ?? new Box3(),
    );
  }
}
