// usage: node load.js [PRODUCT...]
// What loading all of a model or a scene costs the page's thread, and the workers in memory.
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';

import { mounts } from '../test/browser.js';
import { exposeMemories } from '../test/server.js';
import { printRow, products, scene, withStage } from './support.js';

const gzipped = (name) =>
  gzipSync(fs.readFileSync(`${mounts['/web/']}/${name}`), { level: 9 }).length;
for (const name of [
  'ptm-three.js',
  'ptm-worker.js',
  'ptm.wasm',
  'ptm-lossless.wasm',
  'ptm-rare.wasm',
  'ptm-scene.wasm',
  'ptm-viewer.js',
])
  printRow(name, (gzipped(name) / 1e3).toFixed(1));

/** Compiles its shaders, which last as long as its materials do, and waits for the workers to end. */
async function warmUp({ load, aim, aimFrom, sphereOf, pixelsOf }, url) {
  const first = await load(url, '', 'full');
  await first.settled();
  if (url.endsWith('.json')) aimFrom(first.opening, 256);
  else aim(sphereOf(first), 256);
  window.kept = { scene: first.scene.clone() };
  window.kept.scene.traverse(
    (object) => object.material && (object.material = object.material.clone()),
  );
  pixelsOf(window.kept);
  first.dispose();
  await new Promise((wake) => setTimeout(wake, 3000));
}

/** It is drawn whenever it has changed, at most four times a second. */
async function measure({ load, render }, url) {
  // A message that goes round and round is held up by each task.
  const longest = { ours: 0, frame: 0 };
  const { port1, port2 } = new MessageChannel();
  let [last, isStale, isOver] = [performance.now(), true, false];
  const start = last;
  const asset = load(url, '', 'full').then(async (asset) => {
    asset.addEventListener('change', () => (isStale = true));
    const frame = () => {
      const begin = performance.now();
      if (isStale) render(asset);
      isStale = false;
      longest.frame = Math.max(longest.frame, performance.now() - begin);
      last += performance.now() - begin;
      if (!isOver) setTimeout(frame, 250);
    };
    frame();
    await asset.settled();
    isOver = true;
    return asset;
  });
  const tick = () => {
    longest.ours = Math.max(longest.ours, performance.now() - last);
    last = performance.now();
    if (!isOver) setTimeout(() => port2.postMessage(0), 2);
  };
  port1.onmessage = tick;
  tick();
  const { stats } = await asset;
  return { ...longest, ...stats, seconds: (performance.now() - start) / 1e3 };
}

printRow(
  'Asset',
  'Textures, MiB',
  'Workers, MiB',
  'Longest task, ms',
  'Longest render(), ms',
  'Settled, s',
);
const assets = products().map(({ name, ours }) => [name, ours()]);
for (const [name, file] of process.argv.length > 2
  ? assets
  : [...assets, ...['sponza', 'hospital'].map((name) => [name, scene(name)])]) {
  await withStage(
    async (inPage, tab) => {
      const heapOf = (worker) =>
        worker
          .evaluate(() => self.memories.reduce((sum, { buffer }) => sum + buffer.byteLength, 0))
          .catch(() => 0);
      // A heap never shrinks, and a worker ends two seconds after its last job.
      const heaps = new Map();
      const sample = () =>
        Promise.all(
          tab
            .workers()
            .map(async (worker) =>
              heaps.set(worker, Math.max(await heapOf(worker), heaps.get(worker) ?? 0)),
            ),
        );
      await inPage(warmUp, `/made/${file}`);
      const timer = setInterval(sample, 500);
      const { ours, frame, textureBytes, seconds } = await inPage(measure, `/made/${file}`);
      clearInterval(timer);
      await sample();
      const mebibytes = (bytes) => Math.round(bytes / 2 ** 20);
      printRow(
        name,
        mebibytes(textureBytes),
        mebibytes([...heaps.values()].reduce((a, b) => a + b)),
        Math.round(ours),
        Math.round(frame),
        seconds.toFixed(1),
      );
    },
    { intercept: exposeMemories },
  );
}
