import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

import { launch, mounts, run, source } from '../test/browser.js';
import { serve } from '../test/server.js';

const data = process.env.PTM_TEST_DATA;
if (!data) {
  console.log('Skipped: PTM_TEST_DATA is not set.');
  process.exit(0);
}

/** What is in it already is not made again. */
export const work =
  process.env.PTM_BENCH_WORK ?? fs.mkdtempSync(path.join(os.tmpdir(), 'ptm-bench-'));
if (!process.env.PTM_BENCH_WORK) process.on('exit', () => fs.rmSync(work, { recursive: true }));
export const allMounts = {
  '/made/': work,
  '/source/': data,
  '/bench/': path.join(source, 'bench/page'),
  ...mounts,
};
export const sizeOf = (name) => fs.statSync(path.join(work, name)).size;
export const median = (numbers) => [...numbers].sort((a, b) => a - b)[numbers.length >> 1];

function made(name, make) {
  if (!fs.existsSync(path.join(work, name))) make(path.join(work, name));
  return name;
}

function sourceIn(folder) {
  return path.join(
    folder,
    fs.readdirSync(path.join(data, folder)).find((name) => /\.gl(b|tf)$/.test(name)),
  );
}

/** Those named on the command line, or all. Each function converts it, and gives a name in `work`. */
export function products() {
  const names =
    process.argv.length > 2 ? process.argv.slice(2) : fs.readdirSync(path.join(data, 'products'));
  return names.map((name) => {
    const source = sourceIn(`products/${name}`);
    const tool = path.join(process.env.PTM_NODE_MODULES ?? 'node_modules', '.bin/gltf-transform');
    const options = ['--compress', 'draco', '--texture-compress'];
    const ours = () =>
      made(`${name}.ptmodel`, (file) => run('ptm-pack', path.join(data, source), '-o', file));
    return {
      name,
      source,
      ours,
      decoded: () =>
        made(`${name}.decoded.glb`, (file) =>
          run('ptm-decode', path.join(work, ours()), '-o', file),
        ),
      peer: (images = 'webp') =>
        made(`${name}.${images}.glb`, (file) =>
          execFileSync(tool, ['optimize', path.join(data, source), file, ...options, images]),
        ),
    };
  });
}

export function scene(name) {
  return `${made(name, (folder) => run('ptm-build', path.join(data, sourceIn(`scenes/${name}`)), '-o', folder))}/scene.json`;
}

/** In a browser of its own, so that no shader is cached. `work` gets page/stage.js, with psnr(). */
export async function withStage(use, options) {
  const [browser, host] = [await launch(), await serve(allMounts, options)];
  try {
    const tab = await browser.newPage();
    tab.on('pageerror', console.error);
    await tab.goto(host.url);
    const modules = "Promise.all([import('/bench/stage.js'), import('/pixels.js')])";
    const inPage = (work, argument) =>
      tab.evaluate(
        `${modules}.then(([a, b]) => (${work})({ ...a, ...b }, ${JSON.stringify(argument)}))`,
      );
    return await use(inPage, tab);
  } finally {
    await browser.close();
    host.close();
  }
}

export function printRow(...cells) {
  console.log(`| ${cells.join(' | ')} |`);
}
