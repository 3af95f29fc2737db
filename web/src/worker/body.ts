import type { Bytes } from '../protocol.js';

/** When a download happened, in seconds. */
export interface Timing {
  sent: number;
  firstByte: number;
  done: number;
}

export const now = () => performance.now() / 1000;

/** The body of a response, of which any part can be read as soon as it has come. */
export class Body {
  readonly #firstByte = now();
  #bytes = new Uint8Array();
  #size = 0;
  /** When it reached each size. */
  readonly #arrivals: { size: number; time: number }[] = [];
  #hasEnded = false;
  #next: Promise<void>;

  /**
   * It is read at once and to its end, since a body that waits would hold one of the host's few
   * connections.
   */
  constructor(
    response: Response,
    readonly sent: number,
    count: (bytes: number) => void,
    most = Infinity,
  ) {
    const reader = response.body?.getReader();
    const pump = async (): Promise<void> => {
      if (this.#size >= most) await reader?.cancel();
      const chunk = (await reader?.read())?.value;
      this.#hasEnded = !chunk;
      if (!chunk) {
        this.#bytes = this.#bytes.slice(0, this.#size);
        return;
      }
      count(chunk.length);
      this.#append(chunk);
      this.#next = unwatched(pump());
    };
    this.#next = unwatched(pump());
  }

  /** Shorter if the body ends sooner. */
  async read(begin: number, end: number): Promise<[Bytes, Timing]> {
    while (this.#size < end && !this.#hasEnded) await this.#next;
    const done =
      this.#arrivals.find(({ size }) => size >= Math.min(end, this.#size))?.time ?? now();
    return [
      this.#bytes.subarray(begin, Math.min(end, this.#size)),
      { sent: this.sent, firstByte: this.#firstByte, done },
    ];
  }

  #append(chunk: Uint8Array) {
    if (this.#size + chunk.length > this.#bytes.length) {
      const larger = new Uint8Array(Math.max(2 * this.#size, this.#size + chunk.length));
      larger.set(this.#bytes.subarray(0, this.#size));
      this.#bytes = larger;
    }
    this.#bytes.set(chunk, this.#size);
    this.#size += chunk.length;
    this.#arrivals.push({ size: this.#size, time: now() });
  }
}

/** For a promise whose failure only matters if something waits for it. */
export function unwatched<Result>(promise: Promise<Result>): Promise<Result> {
  promise.catch(() => undefined);
  return promise;
}
