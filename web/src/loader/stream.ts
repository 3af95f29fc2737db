import type { WebGLRenderer } from 'three';

import {
  type FetchOptions,
  type FromWorker,
  messageOf,
  type Traffic,
  type Update,
  type Wishes,
} from '../protocol.js';
import type { Budget, Claimant } from './budget.js';
import { type ImageOwner, prepareToDecode, StreamedImage } from './streamed-image.js';
import { OnDemandWorker } from './workers.js';

/** Larger ones would not decode within a module's memory. */
const LONGEST_SIDE = 8192;

const modelWorker = new OnDemandWorker();

function readable(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

export interface StreamOptions extends FetchOptions {
  url: string;
  isScene: boolean;
  everything: boolean;
  budget: Budget;
}

export interface StreamListener {
  update?(update: Update): void;
  change?(): void;
  /** It has stopped. */
  failure?(error: Error): void;
  /** It goes on, or has all that there is. */
  trouble?(error: Error): void;
}

/** The page's side of a client in a worker: the wishes, the textures, and whether it has settled. */
export class Stream implements Claimant, ImageOwner {
  readonly listeners = new Set<StreamListener>();
  readonly images: StreamedImage[] = [];
  traffic: Traffic = { bytes: 0, requests: 0 };
  /** The share of the bytes that it wants. */
  arrived = 0;
  renderer?: WebGLRenderer;

  readonly #worker: OnDemandWorker;
  readonly #id: number;
  #wishes: Wishes;
  #wishCount = 0;
  #wantedOnce = 0;
  /** The most textures that the GPU has for one image, which is sampled in several ways. */
  #copies = 1;
  #chores = 0;
  #isQuiet = false;
  readonly #closer = new AbortController();
  #failure?: Error;
  /** The client tries again later. */
  #loss?: Error;
  #trouble?: Error;
  #waiting: { resolve: () => void; reject: (error: Error) => void }[] = [];

  constructor(readonly options: StreamOptions) {
    const { url, isScene, everything, budget, headers, credentials } = options;
    const name = isScene ? 'ptm-scene' : 'ptm';
    this.#wishes = {
      everything,
      memory: budget.bytes,
      longestSide: LONGEST_SIDE,
      pixelsPerUnit: null,
      used: [],
      view: null,
      width: 1280,
      height: 720,
    };
    // A scene decodes its own textures, and would hold up others meanwhile.
    this.#worker = isScene ? new OnDemandWorker(0) : modelWorker;
    this.#id = this.#worker.join(name, (message) => {
      this.#receive(message);
    });
    this.#worker.post({
      type: 'open',
      id: this.#id,
      name,
      url,
      options: { headers, credentials },
      wishes: this.#wishes,
    });
    if (!isScene) prepareToDecode();
    budget.add(this);
  }

  get closed(): AbortSignal {
    return this.#closer.signal;
  }

  get isFixed(): boolean {
    return this.closed.aborted;
  }

  get textureBytes(): number {
    return this.images.reduce((sum, image) => sum + image.bytes * image.copies, 0);
  }

  get memoryWanted(): number {
    return this.isFixed ? this.textureBytes : this.#wantedOnce * this.#copies;
  }

  get isSettled(): boolean {
    return this.#isQuiet && this.#chores === 0 && !this.images.some((image) => image.isBusy);
  }

  get progress(): number {
    return this.isSettled ? 1 : Math.min(this.arrived, 0.99);
  }

  settled(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ resolve, reject });
      this.#answerWaiting();
    });
  }

  wish(changes: Partial<Wishes>) {
    const wishes = { ...this.#wishes, ...changes };
    if (this.closed.aborted || JSON.stringify(wishes) === JSON.stringify(this.#wishes)) return;
    this.#wishes = wishes;
    this.#wishCount++;
    this.#isQuiet = false;
    this.#worker.post({ type: 'wish', id: this.#id, wishes });
  }

  allow(memory: number) {
    this.wish({ memory: Math.floor(memory / this.#copies) });
  }

  drawnBy(renderer: WebGLRenderer) {
    if (this.renderer === renderer) return;
    this.renderer = renderer;
    this.wish({ longestSide: Math.min(LONGEST_SIDE, renderer.capabilities.maxTextureSize) });
  }

  /** It has not settled until this is done. */
  async waitFor(chore: Promise<void>) {
    this.#chores++;
    try {
      await chore;
    } catch (error) {
      this.fail(error);
    }
    this.#chores--;
    this.changed();
  }

  drawn(image: StreamedImage) {
    if (image.copies > this.#copies) {
      this.#copies = image.copies;
      this.options.budget.share();
    }
    const { used } = this.#wishes;
    const index = this.images.indexOf(image);
    if (!this.options.isScene && !used.includes(index)) this.wish({ used: [...used, index] });
  }

  changed() {
    this.#tell((listener) => listener.change?.());
    this.#answerWaiting();
  }

  /** It keeps what it shows. */
  fail(cause: unknown) {
    if (this.closed.aborted) return;
    const error = cause instanceof DOMException ? cause : this.#named(messageOf(cause));
    this.#close(error);
    this.#tell((listener) => listener.failure?.(error));
  }

  /** For trouble that came before the page had its asset, and could listen. */
  repeatTrouble() {
    const trouble = this.#trouble;
    if (!trouble) return;
    setTimeout(() => {
      this.#tell((listener) => listener.trouble?.(trouble));
    });
  }

  dispose() {
    if (!this.closed.aborted)
      this.#close(new DOMException('The asset was disposed of.', 'AbortError'));
    for (const image of this.images) image.dispose();
    this.options.budget.remove(this);
    this.listeners.clear();
    this.renderer = undefined;
  }

  #close(failure: Error) {
    this.#closer.abort();
    this.#failure = failure;
    this.#worker.post({ type: 'close', id: this.#id });
    this.#worker.leave(this.#id);
    this.options.budget.share();
    for (const image of this.images) image.stop();
    this.#answerWaiting();
  }

  #named(cause: string): Error {
    // A password or a signature is no part of its name.
    const { origin, pathname, protocol } = new URL(this.options.url);
    return new Error(
      `${protocol.startsWith('http') ? origin + readable(pathname) : protocol}: ${cause}`,
    );
  }

  #tell(tell: (listener: StreamListener) => void) {
    for (const listener of [...this.listeners]) {
      try {
        tell(listener);
      } catch (error) {
        // A fault in a page's own listener must not stop the queues that all assets share.
        reportError(error);
      }
    }
  }

  #receive(message: FromWorker) {
    if (message.type === 'failure') this.fail(message.message);
    if (message.type !== 'update') return;
    const { update } = message;
    this.traffic = message.traffic;
    this.arrived = update.progress;
    this.#isQuiet = update.settled && message.heeded === this.#wishCount;
    for (const mean of update.document?.means ?? [])
      this.images.push(new StreamedImage(this, mean));
    for (const job of update.jobs ?? []) this.images[job.texture]?.decode(job);
    for (const { texture, picture } of update.pictures ?? []) this.images[texture]?.show(picture);
    if (this.#wantedOnce !== (this.#wantedOnce = update.memoryWanted ?? 0))
      this.options.budget.share();
    this.#tell((listener) => listener.update?.(update));
    this.#noteTrouble(update);
    this.#answerWaiting();
  }

  /** Any prefix of a file is a picture, so one that was cut short still settles. */
  #noteTrouble({ isCut, isReplaced, loss = '' }: Update) {
    if (isReplaced) loss = 'the scene has been rebuilt on the server; load it again';
    this.#loss = loss ? this.#named(loss) : undefined;
    const trouble = isCut
      ? this.#named('truncated: the file ends early, so it stays coarse')
      : this.#loss;
    if (trouble?.message === this.#trouble?.message) return;
    this.#trouble = trouble;
    if (trouble) this.#tell((listener) => listener.trouble?.(trouble));
  }

  #answerWaiting() {
    if (!this.#failure && !this.isSettled) return;
    const error = this.#failure ?? this.#loss;
    for (const { resolve, reject } of this.#waiting.splice(0)) {
      if (error) reject(error);
      else resolve();
    }
  }
}
