// The npm tarball and the manual's examples, used as a user would.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';

import { mounts, source } from './browser.js';
import { atLeast, folderFor, hostFor, shareOfColour, tabFor } from './fixture.js';

const inFolder = (cwd, program, ...words) =>
  execFileSync(program, words, { cwd, encoding: 'utf8' });

function projectFor(t) {
  const folder = folderFor(t);
  fs.writeFileSync(`${folder}/package.json`, '{"type": "module"}');
  const tarball = inFolder(folder, 'npm', 'pack', '--loglevel=error', mounts['/web/']).trim();
  inFolder(folder, 'npm', 'install', '--offline', '--no-audit', '--loglevel=error', `./${tarball}`);
  for (const name of ['three', '@types/three'])
    fs.cpSync(path.join(source, 'node_modules', name), `${folder}/node_modules/${name}`, {
      recursive: true,
    });
  return folder;
}

test('it can be imported in Node, has types, and keeps the notices of others', (t) => {
  const folder = projectFor(t);
  const script = `
    import { PTMLoader, type PTMAsset } from 'ptm/three';
    import { PTMViewerElement } from 'ptm/viewer';
    export const load = (): Promise<PTMAsset> => new PTMLoader().setDetail('full').loadAsync('');
    export const bytes = () => document.createElement('ptm-viewer').stats?.bytes.toFixed();
    // @ts-expect-error There is no such detail.
    export const wrong = () => new PTMLoader().setDetail('some');
    console.log(typeof new PTMLoader().load, typeof PTMViewerElement);`;
  fs.writeFileSync(`${folder}/main.ts`, script);
  const tsc = path.join(source, 'node_modules/typescript/bin/tsc');
  inFolder(
    folder,
    process.execPath,
    tsc,
    '--strict',
    '--skipLibCheck',
    '--module',
    'nodenext',
    'main.ts',
  );
  assert.equal(inFolder(folder, process.execPath, 'main.js'), 'function function\n');

  const read = (name) => fs.readFileSync(`${folder}/node_modules/ptm/${name}`, 'utf8');
  assert.match(read('ptm-viewer.js'), /Copyright .* three\.js authors/);
  assert.match(read('ptm-worker.js'), /Contains fzstd[^]*Copyright/);
  assert.match(read('ptm-notices.txt'), /== three[^]*== fzstd/);
  for (const [, name] of read('ptm-three.js').matchAll(/from"([^"]+)"/g))
    assert.match(name, /^three($|\/addons\/)/);
});

const skip = Number(process.versions.node.split('.')[0]) < 20 && 'Vite needs Node.js 20';

test("it works under Vite's dev server and in its build", { skip }, async (t) => {
  const { build, createServer } = await import('vite');
  const root = projectFor(t);
  fs.cpSync(`${mounts['/data/']}/v1`, `${root}/public`, { recursive: true });
  fs.writeFileSync(
    `${root}/index.html`,
    '<script type="module" src="main.js"></script><ptm-viewer src="lossy.ptmodel"></ptm-viewer>',
  );
  fs.writeFileSync(
    `${root}/main.js`,
    `import { PTMLoader } from 'ptm/three';
    import 'ptm/viewer';
    const settled = (name) => new PTMLoader().setDetail('full').loadAsync(name).then((asset) => asset.settled().then(() => asset.stats.triangles));
    window.triangles = Promise.all(['lossless.ptmodel', 'rooms.scene/scene.json'].map(settled));`,
  );
  const check = async (url) => {
    const tab = await tabFor(t, url);
    await tab.waitForFunction(
      () => window.triangles && document.querySelector('ptm-viewer').loaded,
    );
    for (const count of await tab.evaluate('window.triangles')) atLeast(count, 50);
  };
  const server = await createServer({
    root,
    logLevel: 'error',
    server: { host: '127.0.0.1', port: 0 },
  });
  await check((await server.listen()).resolvedUrls.local[0]).finally(() => server.close());
  await build({ root, base: './', logLevel: 'error' });
  await check(`${(await hostFor(t, {}, { '/built/': `${root}/dist` })).url}/built/`);
});

test("each of the manual's pages draws the model", async (t) => {
  const manual = fs.readFileSync(path.join(source, '../docs/web.md'), 'utf8');
  const pages = [...manual.matchAll(/```html\n([^]*?)```/g)].map(([, html]) => html);
  assert.equal(pages.length, 2);
  for (const page of pages) {
    const folder = folderFor(t);
    fs.writeFileSync(`${folder}/index.html`, page);
    fs.copyFileSync(`${mounts['/data/']}/globe.ptmodel`, `${folder}/chair.ptmodel`);
    const host = await hostFor(
      t,
      {},
      { '/my/ptm/': mounts['/web/'], '/my/three/': mounts['/three/'], '/my/': folder },
    );
    const tab = await tabFor(t, `${host.url}/my/`);
    let share = 0;
    for (let tries = 0; tries < 20 && share < 0.05; tries++)
      share = await tab.waitForTimeout(300).then(() => shareOfColour(tab));
    atLeast(share, 0.05);
    await tab.close();
  }
});
