// An instance of one of the modules. ../../wasm/host.h is the other side.
import type { Bytes } from '../protocol.js';
import { unzstd } from './zstd.js';

/** As in host.cpp. */
const enum Kind {
  Null,
  Boolean,
  Number,
  Text,
  Bytes,
  Array,
  Object,
}

interface Exports {
  memory: WebAssembly.Memory;
  __stack_pointer: WebAssembly.Global<'i32'>;
  _initialize(): void;
  call(): void;
}

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export class Wasm {
  readonly #exports: Exports;
  #stack: unknown[] = [];
  #popped: Uint8Array = new Uint8Array();
  #buffers: ArrayBuffer[] = [];

  constructor(module: WebAssembly.Module) {
    const host = {
      push: (kind: Kind, number: number, data: number) =>
        this.#stack.push(this.#make(kind, number, data)),
      pop: (into: number) => {
        const [kind, number] = this.#unmake(this.#stack.pop());
        new DataView(this.#exports.memory.buffer).setFloat64(into, number, true);
        return kind;
      },
      copy: (into: number) => {
        this.#bytes(into, this.#popped.length).set(this.#popped);
        this.#popped = new Uint8Array();
      },
      fail: (cause: number, size: number) => {
        throw new Error(decoder.decode(this.#bytes(cause, size)));
      },
      parse: () => this.#stack.push(parse(this.#stack.pop() as string)),
      stringify: () => this.#stack.push(JSON.stringify(this.#stack.pop())),
      unzstd: (frame: number, size: number, most: number) =>
        this.#stack.push(unzstd(this.#bytes(frame, size), most)),
    };
    this.#exports = new WebAssembly.Instance(module, { host }).exports as unknown as Exports;
    this.#exports._initialize();
  }

  /** Gives the answer, and the buffers in it, which may be transferred. */
  call(call: object): [unknown, ArrayBuffer[]] {
    const top = this.#exports.__stack_pointer.value;
    this.#stack = [call];
    try {
      this.#exports.call();
      return [this.#stack.pop(), this.#buffers];
    } finally {
      // A failure leaves the module's functions without their returning.
      this.#exports.__stack_pointer.value = top;
      this.#stack = [];
      this.#buffers = [];
    }
  }

  #bytes(address: number, size: number): Bytes {
    return new Uint8Array(this.#exports.memory.buffer, address, size);
  }

  #take(count: number): unknown[] {
    return this.#stack.splice(this.#stack.length - count);
  }

  #make(kind: Kind, number: number, data: number): unknown {
    switch (kind) {
      case Kind.Null:
        return null;
      case Kind.Boolean:
        return number !== 0;
      case Kind.Number:
        return number;
      case Kind.Text:
        return decoder.decode(this.#bytes(data, number));
      case Kind.Bytes: {
        const bytes = this.#bytes(data, number).slice();
        this.#buffers.push(bytes.buffer);
        return bytes;
      }
      case Kind.Array:
        return this.#take(number);
      case Kind.Object: {
        const items = this.#take(2 * number);
        return Object.fromEntries(
          Array.from({ length: number }, (_, i) => [items[2 * i] as string, items[2 * i + 1]]),
        );
      }
    }
  }

  #unmake(value: unknown): [Kind, number] {
    if (typeof value === 'boolean') return [Kind.Boolean, Number(value)];
    if (typeof value === 'number') return [Kind.Number, value];
    if (typeof value === 'string')
      return [Kind.Text, (this.#popped = encoder.encode(value)).length];
    if (value instanceof Uint8Array) return [Kind.Bytes, (this.#popped = value).length];
    if (typeof value !== 'object' || value === null) return [Kind.Null, 0];
    const items: unknown[] = Array.isArray(value) ? value : Object.entries(value).flat();
    for (let i = items.length; i-- > 0;) this.#stack.push(items[i]);
    return Array.isArray(value) ? [Kind.Array, items.length] : [Kind.Object, items.length / 2];
  }
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Error('corrupt: its JSON is not valid');
  }
}
