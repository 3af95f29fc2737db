import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';

import { mounts } from './browser.js';
import { atLeast, atMost, hostFor, inPage } from './fixture.js';

const globe = fs.readFileSync(`${mounts['/data/']}/globe.ptmodel`);

/** A model and a scene from under `base`, beside their decoded files. */
async function scoresFrom({ PTMLoader, againstDecoded, cameraAt }, base) {
  const loader = new PTMLoader().setDetail('full').setPath(base);
  return [
    await againstDecoded(await loader.loadAsync('globe.ptmodel'), 'globe.ptmodel'),
    await againstDecoded(await loader.loadAsync('v1/ball.pmesh'), 'v1/ball.pmesh'),
    await againstDecoded(
      await loader.loadAsync('rooms/scene.json'),
      'rooms',
      cameraAt([1, 1.5, 1], [2, 1.5, 1.3]),
    ),
  ];
}

const hosts = {
  'ignores ranges': { ranges: false },
  'sends shorter ranges than were asked for': { longestRange: 3000 },
  'is of another origin, and hides its headers': {
    longestRange: 30_000,
    headers: { 'Access-Control-Allow-Origin': '*' },
  },
  'is busy at times': {
    intercept: (() => {
      let count = 0;
      return ({ url }, response) => {
        if (url.startsWith('/deep/') && count++ % 7 === 0) return !!response.writeHead(503).end();
      };
    })(),
  },
  redirects: {
    intercept: ({ url }, response) => {
      if (/^\/deep.*(json|ptmodel|pmesh)$/.test(url))
        return !!response.writeHead(302, { Location: url.replace('/deep/er/', '/data/') }).end();
      if (url.startsWith('/deep')) return !!response.writeHead(404).end();
    },
  },
};

for (const [behaviour, options] of Object.entries(hosts)) {
  test(`a host that ${behaviour}`, async (t) => {
    const host = await hostFor(t, options, { '/deep/er/': mounts['/data/'] });
    const scores = await inPage(
      t,
      scoresFrom,
      `${host.url}/deep/er/`,
      options.headers ? undefined : host,
    );
    for (const score of scores) atLeast(score, 50);
    if (options.ranges !== false) return;
    const urls = host.log.map(({ url }) => url).filter((url) => url.startsWith('/deep/'));
    assert.deepEqual(urls, [...new Set(urls)], 'each file comes once');
  });
}

test('without ranges, the first picture comes long before the last byte', async (t) => {
  const intercept = ({ url }, response) =>
    url.endsWith('.ptmodel') && (response.write(globe.subarray(0, 20_000)), true);
  const work = async ({ PTMLoader }) =>
    (await new PTMLoader().loadAsync('/data/globe.ptmodel')).stats.triangles;
  atLeast(await inPage(t, work, null, await hostFor(t, { intercept })), 100);
});

test('the loader itself may come from another origin', async (t) => {
  const cdn = await hostFor(t, { headers: { 'Access-Control-Allow-Origin': '*' } });
  const work = async ({ againstDecoded }, url) => {
    const { PTMLoader } = await import(`${url}/web/ptm-three.js`);
    return againstDecoded(
      await new PTMLoader().setDetail('full').loadAsync('/data/globe.ptmodel'),
      'globe.ptmodel',
    );
  };
  atLeast(await inPage(t, work, cdn.url), 55);
});

test('headers, credentials, progress and the manager work as in three.js', async (t) => {
  const other = await hostFor(t);
  const own = await hostFor(t, { headers: { 'Set-Cookie': 'who=me' } });
  other.options.headers = {
    'Access-Control-Allow-Origin': own.url,
    'Access-Control-Allow-Credentials': 'true',
    'Access-Control-Allow-Headers': 'X-Key, Range',
  };
  const work = async ({ THREE, PTMLoader, failureOf }, url) => {
    const calls = [];
    const manager = new THREE.LoadingManager(
      () => calls.push('done'),
      undefined,
      (name) => calls.push(`failed ${name.split('/').pop()}`),
    );
    manager.setURLModifier((name) => name.replace('alias', 'globe'));
    const loader = new PTMLoader(manager)
      .setPath(`${url}/data/`)
      .setRequestHeader({ 'X-Key': 'secret' })
      .setWithCredentials(true);
    let last;
    await (await loader.loadAsync('alias.ptmodel', (event) => (last = event))).settled();
    await failureOf(loader.loadAsync('none.ptmodel'));
    return [calls, last.loaded, last.total];
  };
  assert.deepEqual(await inPage(t, work, other.url, own), [
    ['done', 'failed none.ptmodel', 'done'],
    globe.length,
    globe.length,
  ]);
  for (const { headers } of other.log.filter(({ method }) => method === 'GET'))
    assert.deepEqual([headers['x-key'], headers.cookie], ['secret', 'who=me']);
});

test('an abort ends a load, by the loader or by its manager, and later loads work', async (t) => {
  const host = await hostFor(t, { intercept: ({ url }) => url.includes('stalled') });
  const work = async ({ THREE, PTMLoader, failureOf }) => {
    const manager = new THREE.LoadingManager();
    const loader = new PTMLoader(manager);
    const outcomes = [];
    for (const aborter of [loader, manager]) {
      const outcome = failureOf(loader.loadAsync('/stalled.ptmodel'));
      aborter.abort();
      outcomes.push((await outcome).split(':')[0]);
    }
    return [...outcomes, await failureOf(loader.loadAsync('/data/globe.ptmodel'))];
  };
  assert.deepEqual(await inPage(t, work, null, host), ['AbortError', 'AbortError', '']);
});

test('a bad file is named with its cause, and leaves the other assets alive', async (t) => {
  const flipped = (at) => Buffer.from(globe).fill(globe[at] ^ 4, at, at + 1);
  const files = {
    '/empty.ptmodel': Buffer.alloc(0),
    '/page.ptmodel': Buffer.from('<!doctype html><p>Welcome'),
    '/page.json': Buffer.from('{"name": "not a scene"}'),
    '/stump.ptmodel': globe.subarray(0, 500),
    '/early.ptmodel': flipped(300),
    '/late.ptmodel': flipped(globe.length - 300),
    '/cut.ptmodel': globe.subarray(0, 30_000),
  };
  const intercept = ({ url }, response, bytes) => {
    if (url.startsWith('/holed/') && url.endsWith('.ptm'))
      return Buffer.from(bytes).fill(7, 2000, 2010);
    return files[url];
  };
  const host = await hostFor(t, { intercept }, { '/holed/': `${mounts['/data/']}/rooms` });
  const work = async ({ PTMLoader, failureOf, againstDecoded }, names) => {
    const loader = new PTMLoader().setDetail('full');
    const sound = await loader.loadAsync('/data/globe.ptmodel');
    const outcomes = {};
    for (const name of names) {
      // Where the damage is found before the asset is given out, there is nothing to listen to.
      let event;
      const listened = (asset) => (
        (event = ''),
        asset.addEventListener('error', ({ error }) => (event = error.message)),
        asset.settled()
      );
      outcomes[name] = [await failureOf(loader.loadAsync(`${name}?token=secret`).then(listened))];
      await new Promise((wake) => setTimeout(wake));
      if (event !== undefined) outcomes[name].push(event);
    }
    return [outcomes, await againstDecoded(sound, 'globe.ptmodel')];
  };
  const [outcomes, score] = await inPage(
    t,
    work,
    [...Object.keys(files), '/none.ptmodel', '/holed/scene.json'],
    host,
  );
  const expected = {
    '/empty.ptmodel': [/truncated/],
    '/page.ptmodel': [/unsupported: not a \.ptm/],
    '/page.json': [/not the root/],
    '/stump.ptmodel': [/truncated/],
    '/early.ptmodel': [/corrupt/],
    '/late.ptmodel': [/corrupt/, /corrupt/],
    '/cut.ptmodel': [undefined, /truncated/],
    '/none.ptmodel': [/404/],
    '/holed/scene.json': [/\.ptm: corrupt/, /\.ptm: corrupt/],
  };
  for (const [name, causes] of Object.entries(expected)) {
    for (const [i, message] of outcomes[name].entries()) {
      assert.match(message, causes[i] ?? /^$/, name);
      assert.ok(
        !message || (message.includes(`${host.url}${name}: `) && !message.includes('secret')),
        message,
      );
    }
  }
  atLeast(score, 55);
  atMost(host.log.filter(({ url }) => url === '/none.ptmodel').length, 1);
});

test('a module or worker that is missing is named', async (t) => {
  for (const name of ['ptm.wasm', 'ptm-worker.js']) {
    const host = await hostFor(t, {
      intercept: ({ url }, response) => url.endsWith(name) && !!response.writeHead(404).end(),
    });
    const work = ({ PTMLoader, failureOf }) =>
      failureOf(new PTMLoader().loadAsync('/data/globe.ptmodel'));
    assert.ok((await inPage(t, work, null, host)).includes(`/web/${name} does not load`));
  }
});
