// usage: node textures.js
// How fast a page decodes the mosaics that tests/bench/textures.mjs left in PTM_BENCH_WORK.
import fs from 'node:fs';
import path from 'node:path';

import { run } from '../test/browser.js';
import { printRow, sizeOf, withStage, work } from './support.js';

const ROUNDS = 5;

/** From the request, on loopback, until the page has the largest level. */
async function measure(_, { urls, rounds }) {
  const { PTMLoader } = await import('/web/ptm-three.js');
  const loader = new PTMLoader().setDetail('full');
  const decode = async (url) => {
    if (url.endsWith('.png'))
      return (await createImageBitmap(await (await fetch(url)).blob())).close();
    const texture = await loader.loadTextureAsync(url);
    await texture.settled();
    texture.dispose();
  };
  const best = urls.map(() => Infinity);
  for (let round = 0; round < rounds; ++round) {
    for (const [i, url] of urls.entries()) {
      const start = performance.now();
      await decode(url);
      best[i] = Math.min(best[i], performance.now() - start);
    }
  }
  return best;
}

function native(file) {
  const once = () => {
    const start = performance.now();
    run('ptm-decode', path.join(work, file), '-j1', '-o', path.join(work, 'back.ppm'));
    return performance.now() - start;
  };
  return Math.min(...Array.from({ length: ROUNDS }, once));
}

printRow('MB/s', 'PTM: native', 'Browser', '`--effort 0`: native', 'Browser', "The browser's PNG");
for (const name of ['games', 'pbr', 'scenes', 'photographs']) {
  if (!fs.existsSync(path.join(work, `${name}.ppm`))) continue;
  const files = [`${name}.ptm`, `${name}.quick.ptm`, `${name}.png`];
  const urls = files.map((file) => `/made/${file}`);
  const times = await withStage((inPage) => inPage(measure, { urls, rounds: ROUNDS }));
  const speed = (ms) => Math.round(sizeOf(`${name}.ppm`) / ms / 1e3);
  const both = (i) => [native(files[i]), times[i]].map(speed);
  printRow(name, ...both(0), ...both(1), speed(times[2]));
}
