import { type FromWorker, messageOf, type Update, type Wishes } from '../protocol.js';
import { now, type Timing } from './body.js';
import type { Host } from './host.js';
import type { Wasm } from './wasm.js';

interface Fetch {
  id: number;
  file: string;
  begin: number;
  end: number;
  whole: boolean;
}

interface Step extends Update {
  fetches: Fetch[];
  /** When to step again though nothing has come. */
  wake?: number;
}

/** How soon a scene looks whether it may ask again for what has failed. */
const SECONDS_AFTER_A_LOSS = 2;

/** Does the fetching for one client in a module, and tells the page of each step. */
export class Driver {
  #wasm?: Wasm;
  #heeded = 0;
  #timer?: ReturnType<typeof setTimeout>;
  #due = Infinity;
  #isClosed = false;

  constructor(
    readonly id: number,
    readonly host: Host,
    public wishes: Wishes,
    readonly post: (message: FromWorker, transfer?: Transferable[]) => void,
  ) {}

  start(wasm: Wasm) {
    if (this.#isClosed) return;
    this.#wasm = wasm;
    this.#guarded(() => {
      this.#call('open', { memory: this.wishes.memory });
      this.#step();
    });
  }

  wish(wishes: Wishes) {
    this.wishes = wishes;
    this.#heeded++;
    this.#stepAt(now());
  }

  close() {
    this.#call('close');
    this.#isClosed = true;
    this.#wasm = undefined;
    this.host.close();
    clearTimeout(this.#timer);
  }

  #call(call: string, details = {}): [unknown, ArrayBuffer[]] {
    return this.#wasm?.call({ call, asset: this.id, ...details }) ?? [undefined, []];
  }

  #guarded(work: () => void) {
    if (!this.#wasm) return;
    try {
      work();
    } catch (error) {
      this.post({ type: 'failure', id: this.id, message: messageOf(error) });
      this.close();
    }
  }

  /** Replies and wishes that come together share a step. */
  #stepAt(time: number) {
    if (time >= this.#due) return;
    this.#due = time;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(
      () => {
        this.#due = Infinity;
        this.#guarded(() => {
          this.#step();
        });
      },
      Math.ceil(1000 * (time - now())),
    );
  }

  #step() {
    const [answer, buffers] = this.#call('step', { wishes: this.wishes, now: now() });
    const { fetches, wake, ...update } = answer as Step;
    for (const request of fetches) void this.#fetch(request);
    this.post(
      { type: 'update', id: this.id, update, heeded: this.#heeded, traffic: this.host.traffic },
      buffers,
    );
    if (wake !== undefined || update.loss) this.#stepAt(wake ?? now() + SECONDS_AFTER_A_LOSS);
  }

  async #fetch({ id, file, begin, end, whole }: Fetch) {
    let timing: Timing = { sent: now(), firstByte: now(), done: now() };
    let size = 0;
    let arrived = false;
    let failure = null;
    try {
      const [bytes, own] = await this.host.read(file, begin, end, whole);
      [timing, size, arrived] = [own, bytes.length, true];
      this.#call('decode', { request: id, bytes });
    } catch (error) {
      failure = { message: (file && `${file}: `) + messageOf(error), arrived };
      timing.done = now();
    }
    if (whole || failure) this.host.forget(file);
    this.#guarded(() => {
      const [mayGoOn] = this.#call('finish', { request: id, ...timing, size, failure });
      if (!mayGoOn) throw new Error(failure?.message);
      this.#stepAt(now());
    });
  }
}
