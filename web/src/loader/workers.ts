import { type FromWorker, messageOf, type ModuleName, type ToWorker } from '../protocol.js';

/** Bundlers find these files by just this form. */
const FILES: Record<ModuleName | 'worker', () => URL> = {
  worker: () => new URL('./ptm-worker.js', import.meta.url),
  ptm: () => new URL('./ptm.wasm', import.meta.url),
  'ptm-lossless': () => new URL('./ptm-lossless.wasm', import.meta.url),
  'ptm-rare': () => new URL('./ptm-rare.wasm', import.meta.url),
  'ptm-scene': () => new URL('./ptm-scene.wasm', import.meta.url),
};
/** A module's memory never shrinks, so a worker ends when it has had no user for this long. */
const IDLE_MILLISECONDS = 2000;

const modules = new Map<ModuleName, Promise<WebAssembly.Module>>();

/** Before version 8, Vite's dev server moves this script out of its package, and not the others. */
function urlOf(file: keyof typeof FILES): URL {
  return new URL(FILES[file]().href.replace(/\/\.vite\/deps\/(?=[^/]*$)/, '/ptm/'));
}

async function compile(url: URL): Promise<WebAssembly.Module> {
  try {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`the server answered ${String(response.status)}`);
    return await (response.headers.get('Content-Type') === 'application/wasm'
      ? WebAssembly.compileStreaming(response)
      : WebAssembly.compile(await response.arrayBuffer()));
  } catch (error) {
    throw new Error(`${url.href} does not load: ${messageOf(error)}`, { cause: error });
  }
}

function startWorker(): Worker {
  const url = urlOf('worker');
  if (url.origin === self.origin) return new Worker(url, { type: 'module' });
  // A worker's own script must be of the page's origin, but what that imports need not be.
  const script = new Blob([`import ${JSON.stringify(url.href)};`], { type: 'text/javascript' });
  const own = URL.createObjectURL(script);
  const worker = new Worker(own, { type: 'module' });
  URL.revokeObjectURL(own);
  return worker;
}

/** A worker that runs while it has users. */
export class OnDemandWorker {
  #worker?: Worker;
  #sent = new Set<ModuleName>();
  readonly #users = new Map<number, { name: ModuleName; listen: (message: FromWorker) => void }>();
  #lastId = 0;
  #idle?: ReturnType<typeof setTimeout>;

  constructor(readonly idleMilliseconds = IDLE_MILLISECONDS) {}

  /** Returns the user's id. */
  join(name: ModuleName, listen: (message: FromWorker) => void): number {
    clearTimeout(this.#idle);
    this.#users.set(++this.#lastId, { name, listen });
    void this.#provide(name, (this.#worker ??= this.#start()));
    return this.#lastId;
  }

  post(message: ToWorker, transfer: Transferable[] = []) {
    this.#worker?.postMessage(message, transfer);
  }

  leave(id: number) {
    if (!this.#users.delete(id) || this.#users.size > 0) return;
    this.#idle = setTimeout(() => {
      this.end();
    }, this.idleMilliseconds);
  }

  end() {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#sent = new Set();
  }

  #start(): Worker {
    const worker = startWorker();
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) =>
      this.#users.get(data.id)?.listen(data);
    worker.onerror = (event) => {
      this.end();
      this.#fail(event.message || `${urlOf('worker').href} does not load`);
    };
    return worker;
  }

  async #provide(name: ModuleName, worker: Worker) {
    const sent = this.#sent;
    if (sent.has(name)) return;
    sent.add(name);
    const module = modules.get(name) ?? compile(urlOf(name));
    modules.set(name, module);
    try {
      worker.postMessage({ type: 'module', name, module: await module } satisfies ToWorker);
    } catch (error) {
      modules.delete(name);
      sent.delete(name);
      this.#fail(messageOf(error), name);
    }
  }

  #fail(message: string, module?: ModuleName) {
    for (const [id, { name, listen }] of [...this.#users]) {
      if (name === (module ?? name)) listen({ type: 'failure', id, message });
    }
  }
}
