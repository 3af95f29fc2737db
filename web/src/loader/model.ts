import {
  Box3,
  type BufferGeometry,
  type Camera,
  type InstancedMesh,
  type Material,
  type Mesh,
  type SkinnedMesh,
  Sphere,
  Vector3,
} from 'three';
import type { GLTF, GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

import type { Description, Update } from '../protocol.js';
import { Accessors } from './accessors.js';
import { isDrawable, PTMAsset } from './asset.js';
import { accessorsOfClips, LateClips } from './clips.js';
import { buildDocument } from './document.js';
import { type Sight, watch } from './sight.js';
import type { Stream } from './stream.js';
import { StreamedTexture } from './streamed-image.js';
import { pause } from './upload.js';
import { Views } from './views.js';

/** three.js skins every vertex to find a skinned mesh's bounds, which takes too long for more. */
const MOST_VERTICES_TO_BOUND = 10_000;
const MILLISECONDS_FOR_FIRST_TEXTURES = 100;

/** GLTFLoader keeps the extensions that it does not know here. */
interface MeshData {
  gltfExtensions?: {
    KHR_materials_variants?: { mappings?: { material: number; variants: number[] }[] };
  };
}

const sphere = new Sphere();
const box = new Box3();
const eye = new Vector3();

function distanceTo(mesh: Mesh, camera: Camera): number {
  eye.setFromMatrixPosition(camera.matrixWorld);
  // A skinned or instanced mesh is not where its geometry is.
  const own = (mesh as Partial<SkinnedMesh>).boundingSphere;
  if (own) return sphere.copy(own).applyMatrix4(mesh.matrixWorld).distanceToPoint(eye);
  return box
    .copy(mesh.geometry.boundingBox ?? box.makeEmpty())
    .applyMatrix4(mesh.matrixWorld)
    .distanceToPoint(eye);
}

/** How many pixels a unit of the model spans at the front of a mesh that had that scale in it. */
function pixelsPerUnit({ camera, object, height }: Sight, restScale: number): number {
  const { elements } = camera.projectionMatrix;
  const depth = elements[11] === 0 ? 1 : Math.max(distanceTo(object, camera), 1e-9);
  const zoom = object.matrixWorld.getMaxScaleOnAxis() / restScale;
  return (zoom * Math.abs(elements[5]) * height) / 2 / depth;
}

/** Bytes that have come make a far better first picture than mean colours, and are quick to decode. */
async function firstTextures({ images }: Stream) {
  const end = performance.now() + MILLISECONDS_FOR_FIRST_TEXTURES;
  do await pause();
  while (images.some((image) => image.awaitsItsFirstPicture) && performance.now() < end);
}

export class PTMModel extends PTMAsset {
  override readonly variants: string[];
  /** With the materials that they came with. */
  readonly #meshes = new Map<Mesh, Mesh['material']>();
  readonly #variantMaterials = new Set<Material>();
  #selections = 0;
  #largestInThisFrame?: number;
  #largestTold?: number;

  /** From the update that has its description. */
  static async open(stream: Stream, first: Update, description: Description, loader: GLTFLoader) {
    const needs = accessorsOfClips(description.json);
    const accessors = new Accessors(description.json.accessors ?? [], new Set(needs.flat()));
    const views = new Views();
    let refine = (update: Update) => {
      accessors.update(update.accessors ?? [], []);
    };
    const update = (next: Update) => {
      refine(next);
      views.add(next.views ?? [], !!(next.hasBlocks || next.isCut));
    };
    update(first);
    stream.listeners.add({ update });
    // One who asks for everything may pose the model just once, right after loading.
    if (stream.options.everything && needs.length > 0) await views.end();

    await firstTextures(stream);

    const late = needs.map((own) => !own.every((accessor) => accessors.has(accessor)));
    const gltf = await buildDocument(loader, description, {
      images: stream.images,
      attributes: accessors.attributes,
      view: (index) => views.at(index),
    });
    const model = new PTMModel(stream, gltf, description, accessors);
    const clips = new LateClips(gltf, needs, late);
    await clips.fill(accessors);
    refine = ({ accessors: changes }) => {
      if (!changes) return;
      model.#refit(accessors.update(changes, model.#geometries()));
      void stream.waitFor(clips.fill(accessors));
    };
    return model;
  }

  private constructor(stream: Stream, gltf: GLTF, description: Description, accessors: Accessors) {
    super(stream, gltf, description);
    this.variants =
      description.json.extensions?.KHR_materials_variants?.variants?.map(({ name }) => name) ?? [];
    for (const scene of gltf.scenes) {
      scene.traverse((object) => {
        if (!isDrawable(object)) return;
        this.#meshes.set(object, object.material);
        accessors.fit(object.geometry);
        const restScale = object.matrixWorld.getMaxScaleOnAxis() || 1;
        watch(object, (sight) => {
          stream.drawnBy(sight.renderer);
          this.#see(pixelsPerUnit(sight, restScale));
        });
      });
    }
  }

  /** One that has never been drawn loads all of itself. */
  override settled(): Promise<void> {
    this.#endFrame();
    if (this.#largestTold === undefined) this.stream.wish({ everything: true });
    return super.settled();
  }

  override async selectVariant(name: string | null) {
    const variant = name === null ? -1 : this.variants.indexOf(name);
    if (variant < 0 && name !== null) await super.selectVariant(name);
    const selection = ++this.#selections;
    const chosen = new Map<Mesh, Material | undefined>();
    for (const mesh of this.#meshes.keys()) {
      const mappings = (mesh.userData as MeshData).gltfExtensions?.KHR_materials_variants?.mappings;
      const index = mappings?.find(({ variants }) => variants.includes(variant))?.material;
      if (index !== undefined)
        chosen.set(mesh, (await this.parser.getDependency('material', index)) as Material);
      else if (mappings) chosen.set(mesh, undefined);
    }
    if (selection !== this.#selections) return;
    for (const [mesh, material] of chosen) {
      mesh.material = material ?? this.#meshes.get(mesh) ?? mesh.material;
      if (!material) continue;
      this.parser.assignFinalMaterial(mesh);
      this.#variantMaterials.add(mesh.material as Material);
      // They are wanted from now on, and not only once a frame has drawn them.
      for (const map of Object.values(material))
        if (map instanceof StreamedTexture && map.streamed) this.stream.drawn(map.streamed);
    }
    this.stream.changed();
  }

  protected override spares() {
    return [...this.#geometries(), ...this.#meshes.values(), ...this.#variantMaterials].flat();
  }

  #geometries(): Set<BufferGeometry> {
    return new Set([...this.#meshes.keys()].map(({ geometry }) => geometry));
  }

  #refit(changed: Set<BufferGeometry>) {
    for (const mesh of this.#meshes.keys()) {
      if (!changed.has(mesh.geometry) || !('boundingSphere' in mesh)) continue;
      const own = mesh as SkinnedMesh | InstancedMesh;
      const isSkinned = 'isSkinnedMesh' in own;
      if (isSkinned) own.normalizeSkinWeights();
      const isQuick =
        !isSkinned || own.geometry.getAttribute('position').count <= MOST_VERTICES_TO_BOUND;
      Object.assign(own, {
        boundingBox: null,
        boundingSphere: isQuick ? null : own.boundingSphere,
      });
    }
  }

  /** A larger size is told at once, since the frame may go on to compile shaders for seconds. */
  #see(pixels: number) {
    if (!Number.isFinite(pixels)) return;
    if (this.#largestInThisFrame === undefined) {
      queueMicrotask(() => {
        this.#endFrame();
      });
    }
    // In steps, so that a turning camera does not keep the worker busy.
    const stepped = 2 ** (Math.ceil(4 * Math.log2(pixels)) / 4);
    this.#largestInThisFrame = Math.max(this.#largestInThisFrame ?? 0, stepped);
    if (stepped > (this.#largestTold ?? 0)) this.#tell(stepped);
  }

  #endFrame() {
    if (this.#largestInThisFrame !== undefined) this.#tell(this.#largestInThisFrame);
    this.#largestInThisFrame = undefined;
  }

  #tell(pixelsPerUnit: number) {
    if (this.#largestTold === pixelsPerUnit) return;
    this.#largestTold = pixelsPerUnit;
    this.stream.wish({ pixelsPerUnit, everything: this.stream.options.everything });
  }
}
