// usage: node cuts.js [PRODUCT...]
// The picture of our file, cut at half of glTF-Transform's size and at all of it, beside theirs.
import fs from 'node:fs';
import path from 'node:path';

import { printRow, products, sizeOf, withStage, work } from './support.js';

function cut(name, size) {
  const own = name.replace('.ptmodel', `.${size}.ptmodel`);
  fs.writeFileSync(path.join(work, own), fs.readFileSync(path.join(work, name)).subarray(0, size));
  return own;
}

/** Against the first, over six pictures from all around. */
async function scoresOf({ load, aimFrom, sphereOf, pixelsOf, psnr }, urls) {
  let sphere, truth;
  const scores = [];
  for (const url of urls) {
    const asset = await load(url, '', 'full');
    await asset.settled?.();
    const { center, radius } = (sphere ??= sphereOf(asset));
    const pixels = new Uint8Array(6 * 4 * 800 * 800);
    for (let i = 0; i < 6; i++) {
      const angle = 0.6 + 2.4 * i;
      const eye = center.clone().set(Math.sin(angle), 0.55 - 0.13 * i, Math.cos(angle));
      eye.setLength(2.3 * radius).add(center);
      aimFrom({ eye, target: center, fov: 40, near: radius / 20, far: 20 * radius }, 800);
      pixels.set(pixelsOf(asset), (i * pixels.length) / 6);
    }
    asset.dispose?.();
    if (truth) scores.push(psnr(truth, pixels));
    truth ??= pixels;
  }
  return scores;
}

printRow('Model', 'WebP, kB', 'dB', 'Ours at half', 'At its size', 'AVIF, kB', 'dB', 'Ours, kB');
for (const product of products()) {
  const [ours, webp, avif] = [product.ours(), product.peer(), product.peer('avif')];
  const files = [webp, cut(ours, sizeOf(webp) >> 1), cut(ours, sizeOf(webp)), avif];
  const urls = [`/source/${product.source}`, ...files.map((name) => `/made/${name}`)];
  const scores = await withStage((inPage) => inPage(scoresOf, urls));
  const [theirs, half, whole, other] = scores.map((score) => score.toFixed(1));
  const kB = (name) => Math.round(sizeOf(name) / 1e3);
  printRow(product.name, kB(webp), theirs, half, whole, kB(avif), other, kB(ours));
}
