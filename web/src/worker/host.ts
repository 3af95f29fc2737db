import type { Bytes, FetchOptions, Traffic } from '../protocol.js';
import { Body, now, type Timing, unwatched } from './body.js';

/** Enough for the first picture of most models. */
const HEAD_SIZE = 24 << 10;
/** Beyond any that a client takes. */
const LONGEST_ROOT = 8 << 20;
const WAITS_IN_SECONDS = [0.2, 0.6, 2];
const LONGEST_WAIT = 30;

/** What the host sent for a range: all of the file, or some bytes from `begin` on. */
interface Answer {
  body: Body;
  begin: number;
  end: number;
  /** Of the file, if the host tells. */
  size: number;
  isWhole: boolean;
}

class Refusal extends Error {
  readonly mayPass: boolean;
  readonly retryAfter: number;

  constructor({ status, statusText, headers }: Response) {
    super(`the server answered ${String(status)} ${statusText}`.trim());
    this.mayPass = status >= 500 || status === 408 || status === 429;
    this.retryAfter = Math.min(Number(headers.get('Retry-After')) || 0, LONGEST_WAIT);
  }
}

/** Reads ranges of an asset's files, by their names beside it. Its own is "". */
export class Host {
  readonly traffic: Traffic = { bytes: 0, requests: 0 };
  readonly #stop = new AbortController();
  #base: string;
  #heedsRanges = false;
  /** The start of the asset's own file, and each file that comes whole. */
  readonly #kept = new Map<string, Promise<Answer>>();

  /** Begins with the asset's own file, so that it comes while the module does. */
  constructor(
    readonly url: string,
    readonly options: FetchOptions,
    isWhole: boolean,
  ) {
    this.#base = url;
    this.#kept.set('', unwatched(this.#ask('', 0, isWhole ? LONGEST_ROOT : HEAD_SIZE, isWhole)));
  }

  close() {
    this.#stop.abort();
  }

  /** So that it is fetched anew. */
  forget(file: string) {
    this.#kept.delete(file);
  }

  /** Shorter only if the file ends sooner. With `isWhole`, `end` is only a limit. */
  async read(file: string, begin: number, end: number, isWhole: boolean): Promise<[Bytes, Timing]> {
    for (let tries = 0; ; tries++) {
      try {
        if (!isWhole) return await this.#readParts(file, begin, end);
        const { body } = await (this.#kept.get(file) ?? this.#ask(file, 0, end, true));
        return await body.read(0, end);
      } catch (error) {
        this.forget(file);
        const refusal = error instanceof Refusal ? error : undefined;
        const wait = WAITS_IN_SECONDS[tries];
        if (wait === undefined || this.#stop.signal.aborted || refusal?.mayPass === false)
          throw (
            refusal ??
            new Error('cannot be fetched; is the server up, and does it allow this origin?')
          );
        await new Promise((wake) =>
          setTimeout(wake, 1000 * Math.max(wait, refusal?.retryAfter ?? 0)),
        );
      }
    }
  }

  /** A host may send less than was asked for. */
  async #readParts(file: string, begin: number, end: number): Promise<[Bytes, Timing]> {
    const parts: Bytes[] = [];
    let timing: Timing | undefined;
    let mayHaveEnded = false;
    for (let at = begin; at < end;) {
      const answer: Answer | undefined = await this.#answerFor(file, at, end).catch(
        (error: unknown) => {
          // Another origin may hide that the file has ended, and then its 416 too.
          if (mayHaveEnded && error instanceof TypeError) return undefined;
          throw error;
        },
      );
      if (!answer) break;
      mayHaveEnded = answer.size === Infinity;
      const [bytes, own] = await answer.body.read(at - answer.begin, end - answer.begin);
      timing = { ...(timing ?? own), done: own.done };
      parts.push(bytes);
      at += bytes.length;
      if (answer.isWhole || at >= answer.size) break;
      if (bytes.length > 0) continue;
      // What was kept has ended sooner than it said it would.
      if (answer.begin === at) break;
      answer.end = at;
    }
    return [joined(parts), timing ?? { sent: now(), firstByte: now(), done: now() }];
  }

  async #answerFor(file: string, begin: number, end: number): Promise<Answer> {
    const pending = this.#kept.get(file);
    const kept = pending && (await pending);
    if (kept && (kept.isWhole || (kept.begin <= begin && begin < kept.end))) return kept;
    const answer = this.#ask(file, begin, end);
    // Other reads wait for this one, or each might bring all of the file.
    if (!this.#heedsRanges) this.#kept.set(file, answer);
    if ((await answer).isWhole) this.#kept.set(file, answer);
    return answer;
  }

  async #ask(file: string, begin: number, end: number, isWhole = false): Promise<Answer> {
    const sent = now();
    this.traffic.requests++;
    const range: FetchOptions['headers'] = isWhole
      ? {}
      : { Range: `bytes=${String(begin)}-${String(end - 1)}` };
    const response = await fetch(
      file === '' ? this.url : new URL(encodeURIComponent(file), this.#base),
      {
        headers: { ...this.options.headers, ...range },
        credentials: this.options.credentials,
        signal: this.#stop.signal,
      },
    );
    if (file === '') this.#base = response.url;
    if (response.status === 416)
      return {
        body: new Body(new Response(), sent, () => 0),
        begin,
        end,
        size: begin,
        isWhole: false,
      };
    if (!response.ok) throw new Refusal(response);
    const body = new Body(
      response,
      sent,
      (bytes) => (this.traffic.bytes += bytes),
      isWhole ? end : Infinity,
    );
    if (response.status !== 206)
      return { body, begin: 0, end: Infinity, size: Infinity, isWhole: true };
    this.#heedsRanges = true;
    // Another origin need not show this header.
    const [, first = begin, size = Infinity] =
      /^bytes (\d+)-\d+\/(\d+)?/.exec(response.headers.get('Content-Range') ?? '') ?? [];
    if (Number(first) > begin) throw new Refusal(response);
    return { body, begin: Number(first), end, size: Number(size), isWhole: false };
  }
}

function joined(parts: Bytes[]): Bytes {
  if (parts[0] && parts.length === 1) return parts[0];
  const all = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}
