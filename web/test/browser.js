// Chromium, and where the tests and benchmarks find things.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

import { chromium } from 'playwright-core';

export const source = fileURLToPath(new URL('..', import.meta.url));
export const build = path.resolve(process.env.PTM_BUILD ?? path.join(source, '../build'));
export const mounts = {
  '/web/': path.join(build, 'share/ptm/web'),
  '/three/': path.join(source, 'node_modules/three'),
  '/data/': path.join(build, 'tests/web/work/data'),
  '/': path.join(source, 'test/page'),
};

/** Runs one of our tools, and gives its output. */
export function run(tool, ...words) {
  return execFileSync(path.join(build, tool), words, { encoding: 'utf8', stdio: 'pipe' });
}

/** PTM_CHROMIUM names one that is not on the PATH. */
export function launch(...flags) {
  const onThePath = process.env.PATH.split(path.delimiter).map((folder) =>
    path.join(folder, 'chromium'),
  );
  const executablePath = process.env.PTM_CHROMIUM ?? onThePath.find((file) => fs.existsSync(file));
  if (!executablePath) throw new Error('Chromium is neither on the PATH nor in PTM_CHROMIUM.');
  return chromium.launch({
    executablePath,
    args: [
      '--use-angle=swiftshader',
      '--enable-unsafe-swiftshader',
      '--disable-background-networking',
      '--disable-component-update',
      '--js-flags=--expose-gc',
      ...flags,
    ],
  });
}
