import {
  type Box3,
  BufferAttribute,
  BufferGeometry,
  type Camera,
  Group,
  LOD,
  type Mesh,
  Vector3,
} from 'three';

import type { Bytes, Piece, PieceMesh, Pvs } from '../protocol.js';
import { boxOf, setBounds } from './accessors.js';

const WIDTHS = { position: 3, normal: 3, uv: 2, uv1: 2, color: 4 };

export function fill(geometry: BufferGeometry, mesh: PieceMesh) {
  geometry.dispose();
  for (const [name, bytes] of Object.entries(mesh.attributes))
    geometry.setAttribute(
      name,
      new BufferAttribute(new Float32Array(bytes.buffer), WIDTHS[name as keyof typeof WIDTHS]),
    );
  geometry.setIndex(new BufferAttribute(new Uint32Array(mesh.indices.buffer), 1));
  setBounds(geometry, boxOf(mesh));
}

/** A piece's geometries, by material and attributes, and the groups that have a mesh for each. */
interface Held {
  parts: Map<string, { geometry: BufferGeometry; material: number }>;
  groups: Set<Group>;
}

/**
 * The geometry of a scene, with a group for each cell. It is an LOD because a renderer lets one of
 * those choose what is visible, for each camera, before it draws anything.
 */
export class Cells extends LOD {
  readonly #held = new Map<number, Held>();
  readonly #cells = new Map<number, { group: Group; shapes: number[] }>();
  #pvs?: { cells: Set<number>; box: Box3 };
  readonly #far = new Set<number>();
  readonly #eye = new Vector3();

  constructor(
    readonly makeMesh?: (geometry: BufferGeometry, material: number) => Mesh,
    readonly see?: (camera: Camera) => void,
  ) {
    super();
    this.name = 'cells';
  }

  get geometries(): BufferGeometry[] {
    return [...this.#held.values()].flatMap(({ parts }) =>
      [...parts.values()].map(({ geometry }) => geometry),
    );
  }

  /** A camera may have left the cell before the worker has answered. All that is here shows then. */
  override update(camera: Camera) {
    this.worldToLocal(this.#eye.setFromMatrixPosition(camera.matrixWorld));
    this.#showOnly(this.#pvs?.box.containsPoint(this.#eye) ? this.#pvs.cells : undefined);
    this.see?.(camera);
  }

  setPvs(pvs: Pvs | null) {
    this.#pvs = pvs
      ? { cells: new Set(new Uint32Array(pvs.cells.buffer)), box: boxOf(pvs) }
      : undefined;
    this.#showOnly(this.#pvs?.cells);
  }

  setFar(runs: Bytes) {
    this.#far.clear();
    const numbers = new Uint32Array(runs.buffer);
    for (let i = 0; i < numbers.length; i += 2) {
      const [first = 0, count = 0] = numbers.subarray(i);
      for (let cell = first; cell < first + count; cell++) this.#far.add(cell);
    }
    this.#showOnly(this.#pvs?.cells);
  }

  put({ number, isShape, meshes, placements }: Piece) {
    if (!isShape && !this.#cells.has(number)) this.#addCell(number, placements);
    const { parts, groups } = this.#heldOf(number);
    const stale = new Set(parts.keys());
    for (const mesh of meshes) {
      const key = [mesh.material, ...Object.keys(mesh.attributes)].join();
      const part = parts.get(key) ?? { geometry: new BufferGeometry(), material: mesh.material };
      parts.set(key, part);
      fill(part.geometry, mesh);
      if (!stale.delete(key)) for (const group of groups) this.#addMesh(group, part);
    }
    for (const key of stale) this.#removePart(number, key);
  }

  drop(number: number) {
    const { parts, groups } = this.#heldOf(number);
    for (const key of parts.keys()) this.#removePart(number, key);
    const cell = this.#cells.get(number);
    if (!cell) return;
    groups.clear();
    for (const [i, shape] of cell.shapes.entries())
      this.#heldOf(shape).groups.delete(cell.group.children[i] as Group);
    cell.group.removeFromParent();
    this.#cells.delete(number);
  }

  #showOnly(cells?: Set<number>) {
    for (const [number, { group }] of this.#cells)
      group.visible = !this.#far.has(number) && (cells?.has(number) ?? true);
  }

  #heldOf(piece: number): Held {
    const held = this.#held.get(piece) ?? { parts: new Map(), groups: new Set() };
    this.#held.set(piece, held);
    return held;
  }

  #addCell(number: number, placements: Piece['placements']) {
    const group = new Group();
    group.visible = this.#pvs?.cells.has(number) ?? true;
    this.add(group);
    this.#cells.set(number, { group, shapes: placements.map(({ shape }) => shape) });
    this.#heldOf(number).groups.add(group);
    for (const { shape, matrix } of placements) {
      const copy = new Group();
      // It may have a shear, which a position, rotation and scale would lose.
      copy.matrixAutoUpdate = false;
      copy.matrix.fromArray(new Float32Array(matrix.buffer));
      copy.matrixWorldNeedsUpdate = true;
      group.add(copy);
      const { parts, groups } = this.#heldOf(shape);
      groups.add(copy);
      for (const part of parts.values()) this.#addMesh(copy, part);
    }
  }

  #addMesh(group: Group, { geometry, material }: { geometry: BufferGeometry; material: number }) {
    if (this.makeMesh) group.add(this.makeMesh(geometry, material));
  }

  #removePart(piece: number, key: string) {
    const { parts, groups } = this.#heldOf(piece);
    const geometry = parts.get(key)?.geometry;
    geometry?.dispose();
    parts.delete(key);
    for (const group of groups)
      group.remove(
        ...group.children.filter((child) => 'geometry' in child && child.geometry === geometry),
      );
  }
}
