// ptm-worker.js. A worker drives clients, or decodes textures, whichever the page asks of it.
import {
  type FromWorker,
  messageOf,
  type ModuleName,
  type Picture,
  type ToWorker,
} from '../protocol.js';
import { Driver } from './driver.js';
import { Host } from './host.js';
import { Wasm } from './wasm.js';

const drivers = new Map<number, Driver>();
const instances = new Map<ModuleName, Wasm>();
/** What came before its module did. */
let waiting: { name: ModuleName; id: number; work: (wasm: Wasm) => void }[] = [];

function post(message: FromWorker, transfer: Transferable[] = []) {
  self.postMessage(message, { transfer });
}

function whenReady(name: ModuleName, id: number, work: (wasm: Wasm) => void) {
  const wasm = instances.get(name);
  try {
    if (wasm) work(wasm);
    else waiting.push({ name, id, work });
  } catch (error) {
    post({ type: 'failure', id, message: messageOf(error) });
  }
}

self.onmessage = ({ data: message }: MessageEvent<ToWorker>) => {
  switch (message.type) {
    case 'module': {
      instances.set(message.name, new Wasm(message.module));
      const earlier = waiting;
      waiting = [];
      for (const { name, id, work } of earlier) whenReady(name, id, work);
      break;
    }
    case 'open': {
      const driver = new Driver(
        message.id,
        new Host(message.url, message.options, message.name === 'ptm-scene'),
        message.wishes,
        post,
      );
      drivers.set(message.id, driver);
      whenReady(message.name, message.id, (wasm) => {
        driver.start(wasm);
      });
      break;
    }
    case 'wish':
      drivers.get(message.id)?.wish(message.wishes);
      break;
    case 'close':
      drivers.get(message.id)?.close();
      drivers.delete(message.id);
      break;
    case 'decode':
      whenReady(message.name, message.id, (wasm) => {
        const [picture, buffers] = wasm.call(message.job);
        post({ type: 'picture', id: message.id, picture: picture as Picture }, buffers);
      });
  }
};
