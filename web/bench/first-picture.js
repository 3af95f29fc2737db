// usage: node first-picture.js [PRODUCT...]
// The time to the first whole picture, beside GLTFLoader with glTF-Transform's file. Each run
// downloads its loader and decoders; three.js and GLTFLoader are there already. Writes
// picture-by-time.svg into build/figures.
import fs from 'node:fs';

import { build } from '../test/browser.js';
import { serve } from '../test/server.js';
import { plot } from './plot.js';
import { allMounts, median, printRow, products, sizeOf, withStage } from './support.js';

const SIZE = 400;
const LINKS = [
  { rate: 1.6e6 / 8, latency: 0.15, runs: 1 },
  { rate: 20e6 / 8, latency: 0.02, runs: 3 },
];

/** Draws the source, and then a file with the contender's shaders, which stay compiled. */
async function prepare({ load, aim, sphereOf, pixelsOf }, { source, twin, size }) {
  const [original, asset] = [await load(source, ''), await load(twin, '')];
  aim(sphereOf(original), size);
  const timed = () => {
    const start = performance.now();
    pixelsOf(asset);
    return performance.now() - start;
  };
  // The environment's own shaders come first.
  pixelsOf({ scene: asset.scene.clone(false) });
  const cold = timed();
  const frame = timed();
  Object.assign(window, { kept: asset, truth: pixelsOf(original) });
  return { cold: cold - frame, frame };
}

/** `follows` is whether to go on until it has settled. */
async function race({ load, pixelsOf, psnr }, { url, code, follows }) {
  const start = performance.now();
  const asset = await load(url, code);
  const frames = [];
  const shoot = () =>
    frames.push({ pixels: pixelsOf(asset), time: (performance.now() - start) / 1e3 });
  shoot();
  if (follows && asset.settled) {
    let isSettled = false;
    asset.settled().then(() => (isSettled = true));
    while (!isSettled) {
      await new Promise((wake) => setTimeout(wake, 100 + 100 * frames.at(-1).time));
      shoot();
    }
  }
  asset.dispose?.();
  // So that no worker is left for the next run.
  await new Promise((wake) => setTimeout(wake, 2200));
  return frames.map(({ time, pixels }) => [time, psnr(window.truth, pixels)]);
}

function measure(product, file, twin) {
  // Each run has a path of its own on a slow host, so that nothing is cached.
  const slow = {};
  const intercept = (request, response) => {
    const [, run, rest] = /^\/run\d+-(\d)(\/.*)/.exec(request.url) ?? [];
    return (
      run && slow[run].answer(Object.assign(request, { url: rest }), response).then(() => true)
    );
  };
  return withStage(
    async (inPage) => {
      const shaders = await inPage(prepare, {
        source: `/source/${product.source}`,
        twin: `/made/${twin}`,
        size: SIZE,
      });
      const links = [];
      for (const [i, { rate, latency, runs }] of LINKS.entries()) {
        slow[i] = await serve(allMounts, { rate, latency, gzip: true });
        const curves = [];
        for (let run = 0; run < runs; run++)
          curves.push(
            await inPage(race, {
              url: `/run${run}-${i}/made/${file}`,
              code: `/run${run}-${i}`,
              follows: i + run === 0,
            }),
          );
        slow[i].close();
        links.push({ first: median(curves.map(([[time]]) => time)), curve: curves[0] });
      }
      return { ...shaders, links };
    },
    { intercept },
  );
}

const both = (ours, peer, digits = 2) => `${ours.toFixed(digits)} / ${peer.toFixed(digits)}`;
const panels = [];
printRow(
  'Model',
  "Peer's file, kB",
  '1.6 Mbit/s, s',
  'Ratio',
  '20 Mbit/s, s',
  'Its dB',
  'One frame, s',
  'First use, s',
);
for (const product of products()) {
  const ours = await measure(product, product.ours(), product.decoded());
  const peer = await measure(product, product.peer(), product.peer());
  const [slow, fast] = LINKS.map((_, i) => [ours.links[i].first, peer.links[i].first]);
  printRow(
    product.name,
    Math.round(sizeOf(product.peer()) / 1e3),
    both(...slow),
    (slow[0] / slow[1]).toFixed(2),
    both(...fast),
    both(ours.links[0].curve[0][1], peer.links[0].curve[0][1], 0),
    both(ours.frame / 1e3, peer.frame / 1e3),
    both(ours.cold / 1e3, peer.cold / 1e3, 1),
  );
  panels.push({
    title: product.name,
    lines: { ptm: ours.links[0].curve, 'glTF-Transform': peer.links[0].curve },
  });
}
fs.mkdirSync(`${build}/figures`, { recursive: true });
fs.writeFileSync(`${build}/figures/picture-by-time.svg`, plot(panels));
