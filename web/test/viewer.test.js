import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';

import { mounts, run } from './browser.js';
import { atLeast, atMost, folderFor, hostFor, shareOfColour, tabFor } from './fixture.js';

const data = mounts['/data/'];
const STRICT = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";

/** A page with one element, whose events are listed in `window.events`. */
async function viewerWith(t, attributes, options, prepare = () => {}) {
  const tab = await tabFor(t, `${(await hostFor(t)).url}/`, options);
  await tab.evaluate(prepare);
  await tab.evaluate(async (attributes) => {
    const viewer = (window.viewer = document.body.appendChild(
      document.createElement('ptm-viewer'),
    ));
    // Before it is defined, as a framework may.
    Object.assign(viewer, attributes);
    window.events = [];
    for (const type of ['load', 'progress', 'settled', 'error'])
      viewer.addEventListener(type, () => window.events.push(type));
    await import('/web/ptm-viewer.js');
  }, attributes);
  return tab;
}

const event = (tab, type) => tab.waitForFunction((type) => window.events.includes(type), type);
const forgetEvents = (tab) => tab.evaluate(() => (window.events.length = 0));

/** Where the camera is, by what a mesh is told when it is drawn. */
async function followCamera(tab) {
  await tab.evaluate(() => {
    const note = (renderer, scene, camera) => (window.eye = camera.position.toArray());
    window.viewer.asset.scene.parent.onBeforeRender = note;
    window.viewer.exposure = 1.01;
  });
  await tab.waitForFunction('window.eye');
  return async (act) => {
    const before = await tab.evaluate('window.eye');
    await act(async () => {
      await tab.waitForFunction(
        (before) => window.eye.some((x, i) => Math.abs(x - before[i]) > 0.05),
        before,
      );
    });
    return [before, await tab.evaluate('window.eye')];
  };
}

test('a model loads, settles, turns by mouse and keys, and comes back after a lost context', async (t) => {
  const tab = await viewerWith(t, {
    src: '/data/globe.ptmodel',
    alt: 'A <b>globe',
    cameraControls: true,
    stats: true,
  });
  await event(tab, 'settled');
  assert.deepEqual([...new Set(await tab.evaluate('window.events'))].sort(), [
    'load',
    'progress',
    'settled',
  ]);
  await tab.getByRole('img', { name: 'A <b>globe' }).waitFor();
  await tab.getByText(/kB fetched · [\d,]+ triangles/).waitFor();
  atLeast(await shareOfColour(tab), 0.05);

  const moved = await followCamera(tab);
  const [far, near] = await moved(async (change) => {
    await tab.mouse.move(200, 150);
    await tab.mouse.wheel(0, -400);
    await change();
  });
  atMost(Math.hypot(...near), Math.hypot(...far) - 0.04);
  await moved(async (change) => {
    await tab.mouse.down();
    await tab.mouse.move(260, 150, { steps: 3 });
    await tab.mouse.up();
    await change();
  });
  await moved(async (change) => {
    await tab.keyboard.down('ArrowUp');
    await change();
    await tab.keyboard.up('ArrowUp');
  });

  await tab.evaluate(async () => {
    const canvas = window.viewer.shadowRoot.querySelector('canvas + canvas');
    const context = canvas.getContext('webgl2').getExtension('WEBGL_lose_context');
    const after = (type) =>
      new Promise((resolve) => canvas.addEventListener(type, () => setTimeout(resolve)));
    context.loseContext();
    await after('webglcontextlost');
    window.eye = null;
    context.restoreContext();
  });
  await tab.waitForFunction('window.eye');
  atLeast(await shareOfColour(tab), 0.05);
});

test('a scene is walked by the stick of a touch screen, and by keys', async (t) => {
  const tab = await viewerWith(
    t,
    { src: '/data/rooms/scene.json', cameraControls: true },
    { hasTouch: true },
  );
  await event(tab, 'load');
  const moved = await followCamera(tab);
  const { x, y, width } = await tab.locator('.stick').boundingBox();
  const screen = await tab.context().newCDPSession(tab);
  const touch = (type, ...touchPoints) =>
    screen.send('Input.dispatchTouchEvent', { type, touchPoints });
  const [start, ahead] = await moved(async (change) => {
    await touch('touchStart', { x: x + width / 2, y: y + 10 });
    await change();
    await touch('touchEnd');
  });
  const { eye, target } = await tab.evaluate('window.viewer.asset.opening');
  atLeast(
    [0, 2].reduce((sum, i) => sum + (ahead[i] - start[i]) * (target[i] - eye[i]), 0),
    0.01,
  );
  assert.equal(ahead[1], start[1]);
  const [below, above] = await moved(async (change) => {
    await tab.getByRole('img').focus();
    await tab.keyboard.down('KeyE');
    await change();
  });
  atLeast(above[1], below[1]);
});

test('it plays a clip, shows a variant, takes a light, and changes its source', async (t) => {
  const tab = await viewerWith(t, {
    src: '/data/whole.ptmodel',
    autoplay: true,
    animationName: 'swell',
    variantName: 'red',
  });
  await event(tab, 'load');
  await tab.waitForFunction(() => {
    const { scene } = window.viewer.asset;
    return (
      scene.getObjectByName('tube').morphTargetInfluences[0] > 0 &&
      scene.getObjectByName('mirrored').material.name === 'red'
    );
  });
  assert.deepEqual(await tab.evaluate('[viewer.availableAnimations, viewer.availableVariants]'), [
    ['kick', 'swell'],
    ['red'],
  ]);
  await forgetEvents(tab);
  await tab.evaluate(() => {
    const canvas = Object.assign(document.createElement('canvas'), { width: 128, height: 64 });
    Object.assign(canvas.getContext('2d'), { fillStyle: 'lime' }).fillRect(0, 0, 128, 64);
    Object.assign(window.viewer, {
      variantName: null,
      src: '/data/v1/ball.pmesh',
      environmentImage: canvas.toDataURL(),
    });
  });
  await event(tab, 'settled');
  await tab.waitForFunction('viewer.asset.scene.parent.environment.image.width === 128');
  atLeast(await shareOfColour(tab), 0.05);
  assert.ok(!(await tab.evaluate('window.events')).includes('error'));
});

test('a missing file and a browser without WebGL each get a message, over the poster', async (t) => {
  const withoutWebGl = () => {
    HTMLCanvasElement.prototype.getContext = () => null;
    console.error = () => {};
  };
  for (const [src, prepare, message] of [
    ['/data/<none>.ptmodel', undefined, /<none>\.ptmodel: the server answered 404/],
    ['/data/globe.ptmodel', withoutWebGl, /no WebGL 2/],
  ]) {
    const tab = await viewerWith(
      t,
      { src, poster: 'data:image/svg+xml,<svg xmlns="http://www.w3.org/2000/svg"/>' },
      {},
      prepare,
    );
    await event(tab, 'error');
    assert.match(await tab.getByRole('alert').innerText(), message);
    assert.ok(await tab.locator('.poster').isVisible());
  }
});

test('the page of ptm-page works under a sub-path and a strict policy, and names stay text', async (t) => {
  const folder = folderFor(t);
  const name = `<img src=x onerror=alert(1)> "&amp;'#?%20é`;
  fs.copyFileSync(`${data}/globe.ptmodel`, `${folder}/${name}.ptmodel`);
  fs.cpSync(`${data}/rooms`, `${folder}/rooms`, { recursive: true });
  run('ptm-page', folder);
  const host = await hostFor(
    t,
    { headers: { 'Content-Security-Policy': STRICT } },
    { '/a/b/': folder },
  );
  const tab = await tabFor(t, `${host.url}/a/b/`);
  assert.deepEqual(await tab.locator('.card > span').allTextContents(), [name, 'rooms']);
  await tab.waitForFunction(() =>
    [...document.querySelectorAll('.card ptm-viewer')].every(({ loaded }) => loaded),
  );
  await tab.locator('.card').first().click();
  await tab.waitForFunction(
    () => document.querySelector('#detail ptm-viewer').asset?.progress === 1,
  );
  assert.equal(await tab.locator('#name').textContent(), name);
  atLeast(await shareOfColour(tab), 0.05);
  await tab.getByText('All').click();
  await tab.locator('#gallery').waitFor();
});

test('a gallery of 100 loads only those in sight, within one budget', async (t) => {
  const folder = folderFor(t);
  for (let i = 100; i < 200; i++)
    fs.copyFileSync(`${data}/globe.ptmodel`, `${folder}/${i}.ptmodel`);
  run('ptm-page', folder);
  const host = await hostFor(t, {}, { '/shop/': folder });
  const tab = await tabFor(t, `${host.url}/shop/`);
  const BUDGET = 600_000;
  await tab.evaluate(
    (bytes) => customElements.whenDefined('ptm-viewer').then((own) => own.setMemoryBudget(bytes)),
    BUDGET,
  );
  for (const i of [0, 30, 60, 99]) {
    await tab.locator('.card').nth(i).scrollIntoViewIfNeeded();
    await tab.waitForFunction((i) => {
      const viewers = [...document.querySelectorAll('.card ptm-viewer')];
      return viewers[i].loaded && viewers.every(({ asset }) => !asset || asset.progress === 1);
    }, i);
    const bytes = await tab.evaluate(() =>
      [...document.querySelectorAll('ptm-viewer')].flatMap(
        ({ stats }) => stats?.textureBytes ?? [],
      ),
    );
    atMost(bytes.length, 10);
    atMost(
      bytes.reduce((a, b) => a + b),
      BUDGET,
    );
  }
  atMost(
    new Set(host.log.map(({ url }) => url).filter((url) => url.endsWith('.ptmodel'))).size,
    24,
  );
  atLeast(await shareOfColour(tab), 0.02);
});
