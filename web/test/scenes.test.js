import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';

import { mounts, run } from './browser.js';
import { atLeast, atMost, folderFor, hostFor, inPage } from './fixture.js';

const data = mounts['/data/'];

test('each view of a walk looks as the whole decoded scene does', async (t) => {
  const work = async ({ PTMLoader, againstDecoded, cameraAt }) => {
    const scores = [];
    for (const name of ['rooms', 'lossy-rooms', 'v1/rooms.scene']) {
      const asset = await new PTMLoader().loadAsync(`/data/${name}/scene.json`);
      for (const x of [0.5, 5.5, -8])
        scores.push(
          await againstDecoded(asset, name, cameraAt([x, 1.5, 1], [x + 1, 1.5, 1.3], 70)),
        );
      asset.dispose();
    }
    return scores;
  };
  // The released one has a solid material, which glTF can only have as colours at the vertices.
  for (const [i, score] of (await inPage(t, work)).entries())
    atLeast(score, i < 6 ? 40 : 35, `view ${i}:`);
});

test('it draws only the PVS, also where the page has moved the scene', async (t) => {
  const { inside, isSame } = await inPage(
    t,
    async ({ PTMLoader, renderer, cameraAt, drawSettled }) => {
      const asset = await new PTMLoader().loadAsync('/data/rooms/');
      asset.scene.position.x = 100;
      asset.scene.scale.setScalar(2);
      const isPiece = ({ parent }) => parent.name !== 'stand-ins';
      const meshes = () =>
        new Set(asset.scene.getObjectsByProperty('isMesh', true).filter(isPiece));
      await asset.settled();
      const first = meshes();
      const drawnFrom = async (x) => {
        await drawSettled(asset, cameraAt([x, 3, 4], [x + 1, 3, 4], 70));
        return { drawn: renderer.info.render.triangles, ...asset.stats };
      };
      await drawnFrom(60);
      return { inside: await drawnFrom(121), isSame: first.size > 0 && first.isSubsetOf(meshes()) };
    },
  );
  atLeast(inside.drawn, 1);
  const { triangles } = JSON.parse(run('ptm-info', `${data}/rooms`, '--json'));
  atMost(inside.triangles, triangles / 3);
  assert.ok(isSame, 'its meshes keep their identity');
});

test('by default it leaves what is out of sight unfetched, and with all detail it has every mesh and texture', async (t) => {
  const { bytes, page_bytes: visibility } = JSON.parse(run('ptm-info', `${data}/rooms`, '--json'));
  const [view, full] = await inPage(t, async ({ PTMLoader, cameraAt, drawSettled }) => {
    const stats = [];
    for (const detail of ['view', 'full']) {
      const asset = await new PTMLoader().setDetail(detail).loadAsync('/data/rooms/');
      await drawSettled(asset, cameraAt([0.5, 1.5, 1], [0, 1.5, 1]));
      stats.push(asset.stats);
    }
    return stats;
  });
  atMost(view.bytes, full.bytes - 2000);
  atLeast(full.bytes, bytes - visibility);
  assert.equal(Math.round(full.textureBytes / ((256 * 256 * 16) / 3)), 5);
});

test('its textures keep to the memory budget', async (t) => {
  const bytes = await inPage(t, async ({ PTMLoader, cameraAt, drawSettled }) => {
    const loader = new PTMLoader();
    const asset = await loader.loadAsync('/data/rooms/');
    const bytes = [];
    for (const budget of [1e9, 1e5]) {
      loader.setMemoryBudget(budget);
      await drawSettled(asset, cameraAt([0.5, 1.5, 1], [1, 1.5, 1]));
      bytes.push(asset.stats.textureBytes);
    }
    return bytes;
  });
  atLeast(bytes[0], 3e5);
  atLeast(bytes[1], 2e4);
  atMost(bytes[1], 1e5 + 16);
});

test('it has all the maps of a material, and the lights', async (t) => {
  const work = async ({ PTMLoader }) => {
    const asset = await new PTMLoader().setDetail('full').loadAsync('/data/whole/');
    await asset.settled();
    const coated = asset.scene
      .getObjectsByProperty('isMesh', true)
      .find(({ material }) => material.name === 'paint');
    return [
      coated.material.clearcoatMap.image.width,
      asset.scene.getObjectByProperty('isSpotLight', true).intensity,
      asset.asset.copyright,
    ];
  };
  assert.deepEqual(await inPage(t, work), [32, 3, "No one's"]);
});

test('a solid material has the pattern that ptm-view draws', async (t) => {
  const folder = folderFor(t);
  const [eye, target] = [
    [0.5, 0.8, 2.6],
    [0, 0, 0],
  ];
  fs.writeFileSync(
    `${folder}/path.json`,
    JSON.stringify({ fov: 40, frames: [{ t: 0, eye, target }] }),
  );
  const patterns = ['marble', 'wood', 'granite'];
  for (const pattern of patterns)
    run(
      'ptm-view',
      `${data}/${pattern}.ptmodel`,
      '--headless',
      '--reference',
      '--unlit',
      '--size',
      '256x256',
      '--path',
      `${folder}/path.json`,
      '--frames',
      `${folder}/${pattern}`,
    );
  const frames = patterns.map((pattern) => [
    pattern,
    fs.readdirSync(`${folder}/${pattern}`).find((name) => name.endsWith('.png')),
  ]);
  const work = async ({ THREE, PTMLoader, renderer, cameraAt, psnr }, { frames, eye, target }) => {
    const scores = [];
    for (const [pattern, frame] of frames) {
      const asset = await new PTMLoader().loadAsync(`/data/${pattern}.ptmodel`);
      await asset.settled();
      // The pattern goes where the model does.
      asset.scene.position.x = 7;
      asset.scene.traverse(({ material }) => Object.assign(material ?? {}, { metalness: 0 }));
      const moved = ([x, y, z]) => [x + 7, y, z];
      renderer.render(
        new THREE.Scene().add(asset.scene, new THREE.AmbientLight(0xffffff, Math.PI)),
        cameraAt(moved(eye), moved(target)),
      );
      const middleOf = (image) => {
        const context = new OffscreenCanvas(256, 256).getContext('2d');
        context.drawImage(image, 0, 0);
        return context.getImageData(64, 64, 128, 128).data;
      };
      const theirs = await createImageBitmap(
        await (await fetch(`/own/${pattern}/${frame}`)).blob(),
      );
      scores.push(psnr(middleOf(renderer.domElement), middleOf(theirs)));
    }
    return scores;
  };
  for (const score of await inPage(
    t,
    work,
    { frames, eye, target },
    await hostFor(t, {}, { '/own/': folder }),
  ))
    atLeast(score, 32);
});

test('a scan is whole before its pieces have come, and ends as its decoded file', async (t) => {
  const work = async ({ PTMLoader, loadGlb, cameraAt, draw, drawSettled, psnr }) => {
    const { scene } = await loadGlb('/data/scan.glb');
    const asset = await new PTMLoader().setMemoryBudget(25e6).loadAsync('/data/scan/');
    const look = async (camera, drawn) => ({
      score: psnr(draw(scene, camera), await drawn(camera)),
      standIns: asset.scene.getObjectByName('stand-ins').children.length,
      ...asset.stats,
    });
    const near = cameraAt([8, 8, 8], [9, 0, 9]);
    const settled = (camera) => drawSettled(asset, camera);
    const first = await look(near, (camera) => draw(asset.scene, camera));
    await fetch('/go-on');
    return {
      first,
      near: await look(near, settled),
      far: await look(cameraAt([16, 1300, 1300], [16, 0, 16]), settled),
    };
  };
  let goOn;
  const held = new Promise((resolve) => (goOn = resolve));
  const intercept = async ({ url }) => {
    if (url === '/go-on') goOn();
    if (url.endsWith('.pack')) await held;
  };
  const { first, near, far } = await inPage(t, work, null, await hostFor(t, { intercept }));
  atLeast(first.standIns, 1);
  atLeast(first.score, 22);
  assert.equal(near.standIns, 0);
  atLeast(near.score, 40);
  atMost(near.textureBytes, 25e6);
  atLeast(far.standIns, 1);
  atMost(far.triangles, near.triangles / 5);
});
