import { DataTexture, LinearFilter, LinearMipmapLinearFilter, type WebGLRenderer } from 'three';

import type { Picture, TextureJob } from '../protocol.js';
import { Queue } from './queue.js';
import { pause, samplingOf, upload } from './upload.js';
import { OnDemandWorker } from './workers.js';

// One decode at a time bounds the memory, and one upload in a task keeps the page responsive.
const decoder = new OnDemandWorker();
const decodes = new Queue();
const uploads = new Queue(pause);

/** Starts the worker now, so that it is there for the first texture. */
export function prepareToDecode() {
  decoder.leave(decoder.join('ptm', () => undefined));
}

function decode(job: TextureJob): Promise<Picture> {
  return new Promise((resolve, reject) => {
    const name = job.module;
    const id = decoder.join(name, (message) => {
      decoder.leave(id);
      if (message.type === 'picture') resolve(message.picture);
      if (message.type !== 'failure') return;
      // What the failed decode had allocated goes with the worker.
      decoder.end();
      reject(new Error(message.message));
    });
    decoder.post({ type: 'decode', id, name, job }, [job.prefix.buffer]);
  });
}

/** Its copies follow the picture too. */
export class StreamedTexture extends DataTexture {
  streamed?: StreamedImage;
  isOnTheGpu = false;

  constructor() {
    super();
    this.magFilter = LinearFilter;
    this.minFilter = LinearMipmapLinearFilter;
    this.generateMipmaps = true;
    this.onUpdate = () => {
      this.isOnTheGpu = true;
      this.streamed?.owner.drawn(this.streamed);
    };
  }

  override copy(source: DataTexture): this {
    if (source instanceof StreamedTexture) source.streamed?.follow(this);
    return super.copy(source);
  }

  /** Frees its place on the GPU, whose size is fixed. */
  release() {
    this.isOnTheGpu = false;
    super.dispose();
  }
}

export interface ImageOwner {
  /** The one that drew it last. */
  readonly renderer?: WebGLRenderer;
  drawn(image: StreamedImage): void;
  changed(): void;
  fail(error: unknown): void;
}

/** The picture of a texture so far, and every three.js texture that shows it. */
export class StreamedImage {
  readonly texture = new StreamedTexture();
  readonly #followers = new Set<WeakRef<StreamedTexture>>();
  readonly #mean: Picture;
  #job?: TextureJob;
  #next?: Picture;
  #isStopped = false;

  constructor(
    readonly owner: ImageOwner,
    mean: Picture['data'],
  ) {
    this.#mean = { width: 1, height: 1, data: mean };
    this.follow(this.texture);
    this.texture.image = this.#mean;
    this.texture.needsUpdate = true;
  }

  get isBusy(): boolean {
    return !!(this.#job ?? this.#next);
  }

  get awaitsItsFirstPicture(): boolean {
    return this.isBusy && this.texture.image === this.#mean;
  }

  /** On the GPU, once it is drawn. */
  get copies(): number {
    return new Set(this.#onTheGpu().map(samplingOf)).size || 1;
  }

  /** Of one copy, with its mip levels. */
  get bytes(): number {
    let texels = 0;
    for (let { width, height } = this.texture.image; width + height > 0; width >>= 1, height >>= 1)
      texels += (width || 1) * (height || 1);
    return 4 * texels;
  }

  follow(texture: StreamedTexture) {
    texture.streamed = this;
    this.#followers.add(new WeakRef(texture));
  }

  decode(job: TextureJob) {
    this.#job = job;
    decodes.add(this, async () => {
      try {
        const picture = await decode(job);
        if (this.#job === job) this.#job = undefined;
        this.show(picture);
      } catch (error) {
        this.owner.fail(error);
      }
    });
  }

  /** Null is its mean colour. */
  show(picture: Picture | null) {
    if (this.#isStopped) return;
    const next = (this.#next = picture ?? this.#mean);
    uploads.add(this, async () => {
      const drawn = this.#onTheGpu();
      await upload(
        next,
        drawn,
        this.owner.renderer,
        () => !this.#isStopped,
        (source) => {
          this.#apply(source);
          if (this.#next === next) this.#next = undefined;
          this.owner.changed();
        },
      ).catch((error: unknown) => {
        this.owner.fail(error);
      });
    });
  }

  /** It keeps the picture that it has. */
  stop() {
    this.#isStopped = true;
    this.#job = this.#next = undefined;
    decodes.cancel(this);
    uploads.cancel(this);
  }

  dispose() {
    this.stop();
    for (const texture of this.#textures()) texture.release();
    this.texture.image = this.#mean;
  }

  #textures(): StreamedTexture[] {
    for (const follower of this.#followers) if (!follower.deref()) this.#followers.delete(follower);
    return [...this.#followers].flatMap((follower) => follower.deref() ?? []);
  }

  #onTheGpu(): StreamedTexture[] {
    return this.#textures().filter(({ isOnTheGpu }) => isOnTheGpu);
  }

  #apply(source: DataTexture['source']) {
    for (const texture of this.#textures()) {
      const wasDrawn = texture.isOnTheGpu;
      texture.release();
      texture.source = source;
      // Or the next frame would have to upload all that has come since the last.
      if (wasDrawn) this.owner.renderer?.initTexture(texture);
      texture.isOnTheGpu = wasDrawn;
    }
  }
}
