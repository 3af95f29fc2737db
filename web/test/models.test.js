import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { test } from 'node:test';

import { mounts } from './browser.js';
import { exposeMemories } from './server.js';
import { atLeast, atMost, hostFor, inPage, tabFor } from './fixture.js';

const data = mounts['/data/'];
const released = (pattern) =>
  fs
    .readdirSync(`${data}/v1`)
    .filter((name) => pattern.test(name))
    .map((name) => `v1/${name}`);

test('a model of either version looks as GLTFLoader shows its decoded file', async (t) => {
  const names = [
    'whole.ptmodel',
    'exact.ptmodel',
    'globe.ptmodel',
    ...released(/\.(ptmodel|pmesh)$/),
  ];
  const scores = await inPage(
    t,
    async ({ PTMLoader, againstDecoded }, names) => {
      const scores = [];
      for (const name of names)
        scores.push(
          await againstDecoded(
            await new PTMLoader().setDetail('full').loadAsync(`/data/${name}`),
            name,
          ),
        );
      return scores;
    },
    names,
  );
  // That one has solid materials, which glTF can only have as colours at the vertices.
  names.forEach((name, i) => atLeast(scores[i], name === 'v1/lossy.ptmodel' ? 35 : 55, name));
});

test('it has the objects, names and extras that GLTFLoader gives', async (t) => {
  const [ours, theirs] = await inPage(t, async ({ PTMLoader, loadGlb }) => {
    const outline = (object) => ({
      kind: [object.type, object.name, object.material?.type, object.material?.name, object.count],
      userData: object.userData,
      attributes: Object.entries(object.geometry?.attributes ?? {}).map(([name, { count }]) => [
        name,
        count,
      ]),
      children: object.children.map(outline),
    });
    const asset = await new PTMLoader().loadAsync('/data/whole.ptmodel');
    await asset.settled();
    return [asset, await loadGlb('/data/whole.ptmodel.glb')].map((gltf) => ({
      scenes: gltf.scenes.map(outline),
      cameras: gltf.cameras.map(({ type, fov }) => [type, fov]),
      clips: gltf.animations.map(({ name, duration, tracks }) => [
        name,
        duration,
        tracks.map(({ values }) => [...values]),
      ]),
      asset: gltf.asset,
      userData: gltf.userData,
    }));
  });
  assert.deepEqual(ours, theirs);
});

/** It sends a model's first 8 kB, and the rest once the page has fetched /release. */
async function hesitantHost(t) {
  let release;
  const isReleased = new Promise((resolve) => (release = resolve));
  const intercept = async ({ url, headers }) => {
    if (url === '/release') release();
    if (url.endsWith('.ptmodel') && !headers.range.startsWith('bytes=0-')) await isReleased;
  };
  return hostFor(t, { longestRange: 8192, intercept });
}

test("a page's changes and a running mixer hold while it refines", async (t) => {
  const work = async ({ THREE, PTMLoader, renderer, loadGlb, cameraAround, draw, psnr }) => {
    const asset = await new PTMLoader().loadAsync('/data/whole.ptmodel');
    const truth = await loadGlb('/data/whole.ptmodel.glb');
    const camera = cameraAround(truth.scene, 1.5);
    const bendOf = ({ scene }) => scene.getObjectByName('knee').quaternion.z;
    const mixers = [asset, truth].map(({ scene, animations }) => {
      scene.traverse((object) => object.material?.color.set(0x40ff80));
      const mixer = new THREE.AnimationMixer(scene);
      for (const clip of animations) mixer.clipAction(clip).play();
      return mixer.update(0.3);
    });
    let hooked = 0;
    asset.scene.traverse((object) => (object.onBeforeRender = () => hooked++));
    const early = { triangles: asset.stats.triangles, bends: [asset, truth].map(bendOf) };
    await fetch('/release');
    renderer.setSize(1024, 1024);
    draw(asset.scene, camera);
    await asset.settled();
    for (const mixer of mixers) mixer.update(0.5);
    const late = { triangles: asset.stats.triangles, bends: [asset, truth].map(bendOf) };
    return {
      early,
      late,
      hooked,
      score: psnr(draw(asset.scene, camera), draw(truth.scene, camera)),
    };
  };
  const { early, late, hooked, score } = await inPage(t, work, null, await hesitantHost(t));
  // A clip that has yet to come holds the rest pose.
  assert.equal(early.bends[0], 0);
  atLeast(early.bends[1], 0.1);
  assert.equal(late.bends[0], late.bends[1]);
  atLeast(late.triangles, 2 * early.triangles);
  atLeast(hooked, 1);
  atLeast(score, 50);
});

test('with all detail asked for, the clips are there when it resolves', async (t) => {
  const durations = await inPage(t, async ({ PTMLoader }) => {
    const { animations } = await new PTMLoader().setDetail('full').loadAsync('/data/whole.ptmodel');
    return animations.map(({ duration }) => Math.round(duration));
  });
  assert.deepEqual(durations, [2, 1]);
});

test('it stops where more would not show, and goes on when the camera comes closer', async (t) => {
  const host = await hostFor(t);
  const work = async ({ PTMLoader, againstDecoded, cameraAround, renderer }) => {
    const asset = await new PTMLoader().loadAsync('/data/globe.ptmodel');
    // A clone tells of its camera too.
    const clone = { scene: asset.scene.clone(), settled: () => asset.settled() };
    const steps = [];
    for (const [size, distance] of [
      [256, 12],
      [800, 1],
    ]) {
      renderer.setSize(size, size);
      const score = await againstDecoded(
        clone,
        'globe.ptmodel',
        cameraAround(asset.scene, distance),
      );
      steps.push({ score, ...asset.stats });
    }
    return steps;
  };
  const [far, near] = await inPage(t, work, null, host);
  const { size } = fs.statSync(`${data}/globe.ptmodel`);
  atMost(far.bytes, 0.6 * size);
  atLeast(far.score, 30);
  atMost(far.textureBytes, near.textureBytes / 4);
  atLeast(near.score, 55);
  assert.equal(near.bytes, size);
  assert.equal(host.bytesOf('globe.ptmodel') - host.bytesOf('.glb'), size, 'no byte comes twice');
});

test('a memory budget holds for all assets together, and can be changed', async (t) => {
  const MIB = 2 ** 20;
  const totals = await inPage(t, async ({ PTMLoader }) => {
    const loader = new PTMLoader().setDetail('full').setMemoryBudget(5 * 2 ** 20);
    const assets = await Promise.all([0, 1, 2].map(() => loader.loadAsync('/data/globe.ptmodel')));
    const totals = [];
    for (const mebibytes of [5, 64, 2]) {
      loader.setMemoryBudget(mebibytes * 2 ** 20);
      await Promise.all(assets.map((asset) => asset.settled()));
      totals.push(assets.reduce((sum, { stats }) => sum + stats.textureBytes, 0));
    }
    return totals;
  });
  // Each has 1024² texels, and a third more in its mip levels.
  assert.deepEqual(
    totals.map((bytes) => Math.round(bytes / MIB)),
    [4, 16, 1],
  );
});

test('a variant is shown, and taken back', async (t) => {
  const names = await inPage(t, async ({ PTMLoader, failureOf }) => {
    const asset = await new PTMLoader().loadAsync('/data/whole.ptmodel');
    const names = [asset.variants];
    for (const variant of ['red', null]) {
      await asset.selectVariant(variant);
      names.push(
        ['mirrored', 'balls'].map((name) => asset.scene.getObjectByName(name).material.name),
      );
    }
    return [...names, await failureOf(asset.selectVariant('blue'))];
  });
  assert.deepEqual(names, [
    ['red'],
    ['red', 'red'],
    ['paint', 'paint'],
    'Error: There is no variant "blue".',
  ]);
});

test('a stretched mesh, a near corner and a new variant each get the texels that they show', async (t) => {
  const widths = await inPage(t, async ({ PTMLoader, cameraAt, drawSettled }) => {
    const load = (detail) => new PTMLoader().setDetail(detail).loadAsync('/data/floors.ptmodel');
    const widthOf = ({ scene }, name) => scene.getObjectByName(name).material.map.image.width;
    const [asset, full] = [await load('view'), await load('full')];
    await drawSettled(asset, cameraAt([25, 90, 25.1], [25, 0, 25]));
    const far = widthOf(asset, 'wide');
    await drawSettled(asset, cameraAt([1, 1, 1], [2, 0, 2]));
    const near = widthOf(asset, 'wide');
    asset.selectVariant('other');
    await asset.selectVariant(null);
    const last = asset.scene.getObjectByName('wide').material;
    await asset.selectVariant('other');
    await Promise.all([asset.settled(), full.settled()]);
    const isOther = last !== asset.scene.getObjectByName('wide').material;
    return { far, near, isOther, variant: widthOf(asset, 'wide'), hidden: widthOf(full, 'hidden') };
  });
  // From far, the floor is 195 pixels wide.
  assert.deepEqual(widths, { far: 256, near: 512, isOther: true, variant: 512, hidden: 512 });
});

/** As 8-bit RGBA. */
function readPam(file) {
  const bytes = fs.readFileSync(file);
  const start = bytes.indexOf('ENDHDR\n') + 7;
  const field = (name) =>
    Number(new RegExp(`${name} (\\d+)`).exec(bytes.toString('latin1', 0, start))[1]);
  const [depth, isWide] = [field('DEPTH'), field('MAXVAL') > 255];
  const sample = (i) =>
    isWide ? Math.round(bytes.readUInt16BE(start + 2 * i) / 257) : bytes[start + i];
  return Buffer.from(
    Array.from({ length: 4 * field('WIDTH') * field('HEIGHT') }, (_, i) => {
      const [first, channel] = [(i >> 2) * depth, i % 4];
      if (channel === 3) return depth % 2 === 0 ? sample(first + depth - 1) : 255;
      return sample(first + (depth < 3 ? 0 : channel));
    }),
  );
}

test('every kind of texture has the texels that the native decoder gives', async (t) => {
  const names = released(/\.(ptm|spiht)$/);
  const work = async ({ PTMLoader }, names) => {
    const digests = [];
    for (const name of names) {
      const texture = await new PTMLoader().loadTextureAsync(`/data/${name}`);
      await texture.settled();
      digests.push([...new Uint8Array(await crypto.subtle.digest('SHA-256', texture.image.data))]);
      texture.dispose();
    }
    return digests;
  };
  const digests = await inPage(t, work, names);
  atLeast(names.length, 10);
  for (const [i, name] of names.entries())
    assert.deepEqual(
      digests[i],
      [
        ...createHash('sha256')
          .update(readPam(`${data}/${name}.pam`))
          .digest(),
      ],
      name,
    );
});

test('a texture loads as an asset too, upright on a card', async (t) => {
  const score = await inPage(
    t,
    async ({ THREE, PTMLoader, cameraAround, draw, drawSettled, psnr }) => {
      const card = await new PTMLoader().loadAsync('/data/v1/rgb8.ptm');
      const map = await new PTMLoader().loadTextureAsync('/data/v1/rgb8.ptm');
      await map.settled();
      map.colorSpace = THREE.SRGBColorSpace;
      const { x, y } = card.bounds.getSize(new THREE.Vector3());
      const plane = new THREE.Mesh(
        new THREE.PlaneGeometry(x, y).translate(0, y / 2, 0),
        new THREE.MeshBasicMaterial({ map }),
      );
      return psnr(await drawSettled(card, cameraAround(plane)), draw(plane, cameraAround(plane)));
    },
  );
  atLeast(score, 35);
});

test('it survives a lost context', async (t) => {
  const score = await inPage(
    t,
    async ({ PTMLoader, renderer, cameraAround, draw, againstDecoded }) => {
      const asset = await new PTMLoader().setDetail('full').loadAsync('/data/globe.ptmodel');
      draw(asset.scene, cameraAround(asset.scene));
      const event = (type) =>
        new Promise((resolve) =>
          renderer.domElement.addEventListener(type, () => setTimeout(resolve)),
        );
      const context = renderer.getContext().getExtension('WEBGL_lose_context');
      context.loseContext();
      await event('webglcontextlost');
      await asset.settled();
      context.restoreContext();
      await event('webglcontextrestored');
      return againstDecoded(asset, 'globe.ptmodel');
    },
  );
  atLeast(score, 55);
});

test('loading and disposing 50 times leaks nothing', async (t) => {
  const tab = await tabFor(t, `${(await hostFor(t, { intercept: exposeMemories })).url}/`);
  const cycle = (count) =>
    tab.evaluate(async (count) => {
      const { PTMLoader, renderer, cameraAround, draw, drawSettled, sleep, THREE } =
        await import('/kit.js');
      const loader = (window.loader ??= new PTMLoader());
      // It keeps the worker alive, and so would any leak there.
      window.kept ??= await loader.loadAsync('/data/v1/ball.pmesh');
      const refs = [];
      const show = async (name, settles) => {
        const asset = await loader.loadAsync(`/data/${name}`);
        await (settles ? drawSettled : ({ scene }, camera) => draw(scene, camera))(
          asset,
          cameraAround(asset.scene),
        );
        refs.push(new WeakRef(asset), new WeakRef(asset.scene));
        asset.dispose();
      };
      for (let i = 0; i < count; i++)
        await show(['globe.ptmodel', 'v1/lossless.ptmodel', 'rooms/'][i % 3], i % 2 === 0);
      draw(new THREE.Group(), new THREE.PerspectiveCamera());
      await sleep(100);
      window.gc();
      return {
        alive: refs.filter((ref) => ref.deref()).length,
        ...renderer.info.memory,
        programs: renderer.info.programs.length,
      };
    }, count);
  const heapOf = (worker) =>
    worker.evaluate(() => self.memories.reduce((sum, { buffer }) => sum + buffer.byteLength, 0));
  const first = await cycle(6);
  const heap = await heapOf(tab.workers()[0]);
  assert.deepEqual(await cycle(50), { ...first, alive: 0, geometries: 0 });
  atMost(await heapOf(tab.workers()[0]), heap + 2 ** 21);
  const ends = tab.workers().map((worker) => once(worker, 'close'));
  await tab.evaluate(() => window.kept.dispose());
  await Promise.all(ends);
});
