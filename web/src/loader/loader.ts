// ptm-three.js
import { Loader, type LoadingManager } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

import type { PTMAsset } from './asset.js';
import { Budget } from './budget.js';
import { PTMModel } from './model.js';
import { PTMScene } from './scene.js';
import { Stream } from './stream.js';
import { openTexture, type PTMTexture } from './texture.js';

export type { PTMAsset, PTMAssetEvents, PTMStats } from './asset.js';
export type { PTMTexture };
export type PTMDetail = 'view' | 'full';

const DEFAULT_BUDGET = 2 ** 30;
const LARGEST_BUDGET = 2 ** 40;

/** Loads a .ptmodel, a .pmesh or a scene.json as GLTFLoader loads glTF, but resolves at the first picture. */
export class PTMLoader extends Loader<PTMAsset> {
  /** It makes the objects. Plug-ins and a KTX2 loader can be given to it. */
  readonly gltfLoader: GLTFLoader;
  #budget = new Budget(DEFAULT_BUDGET);
  #detail: PTMDetail = 'view';
  #aborter = new AbortController();

  constructor(manager?: LoadingManager) {
    super(manager);
    this.gltfLoader = new GLTFLoader(this.manager);
  }

  /** For later loads: fetch what the camera can make out, or everything. */
  setDetail(detail: PTMDetail): this {
    if (!['view', 'full'].includes(detail))
      throw new RangeError("The detail must be 'view' or 'full'.");
    this.#detail = detail;
    return this;
  }

  /** Bytes of texture on the GPU, for all of this loader's assets together. 1 GiB at first. */
  setMemoryBudget(bytes: number): this {
    if (!(bytes >= 0)) throw new RangeError('The memory budget must be a number of bytes.');
    this.#budget.bytes = Math.floor(Math.min(bytes, LARGEST_BUDGET));
    this.#budget.share();
    return this;
  }

  /** A loader with the same settings, which shares this one's memory budget. */
  clone(): PTMLoader {
    const { path, requestHeader, withCredentials, gltfLoader } = this;
    const clone = Object.assign(new PTMLoader(this.manager), {
      path,
      requestHeader,
      withCredentials,
      gltfLoader,
    });
    clone.#budget = this.#budget;
    return clone.setDetail(this.#detail);
  }

  override load(
    url: string,
    onLoad?: (asset: PTMAsset) => void,
    onProgress?: (event: ProgressEvent) => void,
    onError: (error: unknown) => void = console.error,
  ) {
    const open = (stream: Stream) =>
      new Promise<PTMAsset>((resolve) => {
        stream.listeners.add({
          update: (update) => {
            const kind = stream.options.isScene ? PTMScene : PTMModel;
            if (update.document)
              resolve(kind.open(stream, update, update.document, this.gltfLoader));
          },
        });
      });
    void this.#open(url, this.#detail, open, onLoad, onProgress, onError);
  }

  /** A .ptm or .spiht file. It is fetched as far as the memory budget allows. */
  loadTextureAsync(url: string, onProgress?: (event: ProgressEvent) => void): Promise<PTMTexture> {
    return new Promise((resolve, reject) => {
      void this.#open(url, 'full', openTexture, resolve, onProgress, reject);
    });
  }

  /** Ends the loads that are under way. An asset that has yet to settle for the first time keeps what it has. */
  override abort(): this {
    this.#aborter.abort();
    this.#aborter = new AbortController();
    return this;
  }

  #stream(url: string, detail: PTMDetail): Stream {
    const absolute = new URL(
      url,
      typeof document === 'undefined' ? location.href : document.baseURI,
    );
    if (absolute.pathname.endsWith('/')) absolute.pathname += 'scene.json';
    const stream = new Stream({
      url: absolute.href,
      isScene: absolute.pathname.endsWith('.json'),
      everything: detail === 'full',
      budget: this.#budget,
      headers: this.requestHeader,
      credentials: this.withCredentials ? 'include' : 'same-origin',
    });
    // Older releases of three.js have no such controller.
    const { abortController } = this.manager as { abortController?: AbortController };
    const loading = new AbortController();
    for (const { signal } of [this.#aborter, abortController ?? this.#aborter]) {
      const abort = () => {
        stream.fail(signal.reason);
      };
      signal.addEventListener('abort', abort, { signal: loading.signal });
    }
    const end = () => {
      loading.abort();
    };
    stream.settled().then(end, end);
    return stream;
  }

  async #open<Result>(
    path: string,
    detail: PTMDetail,
    open: (stream: Stream) => Promise<Result>,
    onLoad: ((result: Result) => void) | undefined,
    onProgress: ((event: ProgressEvent) => void) | undefined,
    onError: (error: unknown) => void,
  ) {
    const url = this.manager.resolveURL(this.path + path);
    this.manager.itemStart(url);
    let opened: Stream | undefined;
    try {
      const stream = (opened = this.#stream(url, detail));
      const result = await new Promise<Result>((resolve, reject) => {
        const update = () => {
          const loaded = stream.traffic.bytes;
          const total = Math.round(loaded / stream.arrived);
          if (total < Infinity)
            onProgress?.(new ProgressEvent('progress', { lengthComputable: true, loaded, total }));
        };
        stream.listeners.add({ update, failure: reject });
        open(stream).then(resolve, reject);
      });
      opened = undefined;
      stream.repeatTrouble();
      onLoad?.(result);
    } catch (error) {
      opened?.dispose();
      onError(error);
      this.manager.itemError(url);
    }
    this.manager.itemEnd(url);
  }
}
