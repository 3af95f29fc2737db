import { test } from 'node:test';

import { atLeast, inPage } from './fixture.js';

test('ptm-view lights each finish much as three.js does in its room', async (t) => {
  const scores = await inPage(t, async ({ THREE, renderer, cameraAt, loadGlb }) => {
    const { RoomEnvironment } = await import('three/addons/environments/RoomEnvironment.js');
    const { fov, frames } = await (await fetch('/data/finishes.json')).json();
    const camera = cameraAt(frames[0].eye, frames[0].target, fov);
    const scene = new THREE.Scene().add((await loadGlb('/data/finishes.glb')).scene);
    scene.environment = new THREE.PMREMGenerator(renderer).fromScene(
      new RoomEnvironment(),
      0.04,
    ).texture;
    renderer.toneMapping = THREE.NeutralToneMapping;
    const frame = await createImageBitmap(await (await fetch('/data/finishes.png')).blob());
    renderer.render(scene, camera);
    const pictures = [renderer.domElement, frame].map((picture) => {
      const context = new OffscreenCanvas(256, 256).getContext('2d');
      context.drawImage(picture, 0, 0);
      return context;
    });
    // Of the square within each ball.
    return Array.from({ length: 9 }, (_, i) => {
      const centre = new THREE.Vector3((i % 3) - 1, Math.floor(i / 3) - 1, 0)
        .multiplyScalar(2.1)
        .project(camera);
      const [theirs, ours] = pictures.map(
        (picture) => picture.getImageData(106 + 128 * centre.x, 106 - 128 * centre.y, 44, 44).data,
      );
      const error = theirs.reduce((sum, sample, k) => sum + (sample - ours[k]) ** 2, 0);
      return 10 * Math.log10((255 ** 2 * 3 * 44 * 44) / error);
    });
  });
  t.diagnostic(scores.map((score) => score.toFixed(1)).join(' '));
  // Every other one is of metal, which shows where the two rooms differ.
  scores.forEach((score, i) => atLeast(score, i % 2 === 1 ? 22 : 31, `ball ${i}`));
});
