import {
  type AnimationClip,
  type Box3,
  type BufferGeometry,
  type Camera,
  EventDispatcher,
  type Group,
  type Material,
  type Mesh,
  type Object3D,
  type SkinnedMesh,
  Vector3,
} from 'three';
import type { GLTF, GLTFParser } from 'three/addons/loaders/GLTFLoader.js';

import type { Description } from '../protocol.js';
import { boxOf } from './accessors.js';
import type { Stream } from './stream.js';

export interface PTMAssetEvents {
  /** The next frame will differ. */
  change: object;
  /** `progress` may have changed. */
  progress: object;
  error: { error: Error };
}

export interface PTMStats {
  bytes: number;
  requests: number;
  /** With every copy. For a scene, of the cells that may be seen. */
  triangles: number;
  /** On the GPU, with mip levels. */
  textureBytes: number;
}

/** A mesh, or points or lines. */
export function isDrawable(object: Object3D): object is Mesh {
  return 'geometry' in object && 'material' in object;
}

function trianglesOf(object: Object3D): number {
  const { isMesh, geometry, count = 1 } = object as Partial<Mesh>;
  return isMesh ? (count * (geometry?.index?.count ?? 0)) / 3 : 0;
}

/** A model or scene that goes on refining by itself. Its first members are as from GLTFLoader. */
export abstract class PTMAsset extends EventDispatcher<PTMAssetEvents> {
  readonly scene: Group;
  readonly scenes: Group[];
  readonly animations: AnimationClip[];
  readonly cameras: Camera[];
  readonly asset: GLTF['asset'];
  readonly userData: GLTF['userData'];
  readonly parser: GLTFParser;

  /** Of all of it at rest, whatever has come so far. */
  readonly bounds: Box3;
  /** A good first camera, and whether it is one to orbit with rather than to walk. */
  readonly opening: Description['opening'];
  /** The names of its material variants. */
  readonly variants: string[] = [];

  protected constructor(
    protected readonly stream: Stream,
    gltf: GLTF,
    description: Description,
  ) {
    super();
    ({
      scene: this.scene,
      scenes: this.scenes,
      animations: this.animations,
      cameras: this.cameras,
      asset: this.asset,
      userData: this.userData,
      parser: this.parser,
    } = gltf);
    this.bounds = boxOf(description).translate(new Vector3(...description.origin));
    this.opening = description.opening;

    const report = (error: Error) => {
      this.dispatchEvent({ type: 'error', error });
    };
    const update = () => {
      this.dispatchEvent({ type: 'progress' });
    };
    stream.listeners.add({
      change: () => {
        this.dispatchEvent({ type: 'change' });
        update();
      },
      update,
      failure: report,
      trouble: report,
    });
  }

  get stats(): PTMStats {
    let triangles = 0;
    this.scene.traverseVisible((object) => (triangles += trianglesOf(object)));
    return { ...this.stream.traffic, triangles, textureBytes: this.stream.textureBytes };
  }

  /** About how much has come of what it wants. It is 1 only when it has settled. */
  get progress(): number {
    return this.stream.progress;
  }

  /**
   * Resolves when nothing more is wanted for the camera that drew it last, and the next frame will
   * show all of it. Rejects if that cannot be.
   */
  settled(): Promise<void> {
    return this.stream.settled();
  }

  /** Null is the default materials. */
  selectVariant(name: string | null): Promise<void> {
    return name === null
      ? Promise.resolve()
      : Promise.reject(new Error(`There is no variant "${name}".`));
  }

  /** Stops its downloads, frees what it has on the GPU and in the workers, and leaves its parent. */
  dispose() {
    this.stream.dispose();
    const owned = new Set<BufferGeometry | Material>(this.spares());
    for (const scene of this.scenes) {
      scene.removeFromParent().traverse((object) => {
        if (isDrawable(object))
          for (const part of [object.geometry, object.material].flat()) owned.add(part);
        (object as Partial<SkinnedMesh>).skeleton?.dispose();
        // Lights and instances have things of their own there.
        (object as { dispose?: () => void }).dispose?.();
      });
    }
    for (const part of owned) part.dispose();
    for (const part of this.parser.associations.keys()) if ('isTexture' in part) part.dispose();
  }

  /** What it holds that may be in none of its scenes. */
  protected abstract spares(): Iterable<BufferGeometry | Material>;
}
