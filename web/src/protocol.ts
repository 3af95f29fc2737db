// What passes between the page, the workers and the modules in ../wasm.

export type Bytes = Uint8Array<ArrayBuffer>;
export type Triple = [number, number, number];
export type ModuleName = 'ptm' | 'ptm-lossless' | 'ptm-rare' | 'ptm-scene';

/** What the page tells a client. Sizes are in pixels, and `memory` is in bytes. */
export interface Wishes {
  everything: boolean;
  memory: number;
  longestSide: number;
  /** For a model: how large it was drawn, and the textures that were drawn. */
  pixelsPerUnit: number | null;
  used: number[];
  /** For a scene: the camera, in the source's coordinates. */
  view: View | null;
  width: number;
  height: number;
}

export interface View {
  eye: Triple;
  target: Triple;
  /** Vertical, in degrees. */
  fov: number;
}

/** 8-bit RGBA, top row first. */
export interface Picture {
  width: number;
  height: number;
  data: Bytes;
}

export interface Bounds {
  min: Triple;
  max: Triple;
}

/** The parts of glTF that are read or changed here. GLTFLoader reads the rest. */
export interface GltfJson {
  accessors?: GltfAccessor[];
  images?: { uri?: string }[];
  nodes?: { children?: number[] }[];
  scenes?: { nodes?: number[] }[];
  animations?: { samplers: { input: number; output: number }[] }[];
  extensions?: { KHR_materials_variants?: { variants?: { name: string }[] } };
}

export interface GltfAccessor extends Partial<Bounds> {
  type: string;
  componentType: number;
  normalized?: boolean;
  count?: number;
}

/** Its bounds are relative to `origin`. */
export interface Description extends Bounds {
  json: GltfJson;
  /** For each image, the texture that has its pixels. */
  imageTextures: (number | null)[];
  /** For each texture, as RGBA. */
  means: Bytes[];
  origin: Triple;
  opening: View & { fromOutside: boolean };
}

export interface AccessorData extends Partial<Bounds> {
  index: number;
  componentType: number;
  count: number;
  bytes: Bytes;
}

export interface TextureJob {
  texture: number;
  prefix: Bytes;
  level: number;
  module: ModuleName;
}

export interface PieceMesh extends Bounds {
  material: number;
  /** Floats, by three.js's names. */
  attributes: Partial<Record<'position' | 'normal' | 'uv' | 'uv1' | 'color', Bytes>>;
  indices: Bytes;
}

export interface Piece {
  number: number;
  isShape: boolean;
  meshes: PieceMesh[];
  placements: { shape: number; matrix: Bytes }[];
}

/** The cells that may be seen from within the bounds, as 32-bit numbers. */
export interface Pvs extends Bounds {
  cells: Bytes;
}

/** A coarse mesh, which is drawn `push` times as far from the eye as it is. */
export interface StandIn {
  id: number;
  push: number;
  /** The first time. */
  mesh?: PieceMesh;
}

/** A client's state after a step, and what has changed in it. */
export interface Update {
  settled: boolean;
  progress: number;
  memoryWanted?: number;
  document?: Description;
  /** The document only puts it on a card. */
  isTexture?: boolean;
  /** What has gone wrong without stopping it. */
  isCut?: boolean;
  loss?: string;
  isReplaced?: boolean;

  accessors?: AccessorData[];
  views?: { index: number; bytes: Bytes }[];
  hasBlocks?: boolean;
  jobs?: TextureJob[];

  hasView?: boolean;
  pieces?: Piece[];
  dropped?: number[];
  pvs?: Pvs | null;
  /** All that are to be drawn. */
  standIns?: StandIn[];
  /** Cells that only their stand-ins show: runs of them, as a first and a count of 32 bits each. */
  far?: Bytes;
  pictures?: { texture: number; picture: Picture | null }[];
}

export interface Traffic {
  bytes: number;
  requests: number;
}

export interface FetchOptions {
  headers: Record<string, string>;
  credentials: RequestCredentials;
}

export type ToWorker =
  | { type: 'module'; name: ModuleName; module: WebAssembly.Module }
  | {
      type: 'open';
      id: number;
      name: ModuleName;
      url: string;
      options: FetchOptions;
      wishes: Wishes;
    }
  | { type: 'wish'; id: number; wishes: Wishes }
  | { type: 'close'; id: number }
  | { type: 'decode'; id: number; name: ModuleName; job: TextureJob };

export type FromWorker =
  /** `heeded` counts the wishes that came before the step. */
  | { type: 'update'; id: number; update: Update; heeded: number; traffic: Traffic }
  | { type: 'picture'; id: number; picture: Picture }
  | { type: 'failure'; id: number; message: string };

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
