// What the benchmarks have in their page: the light of a room, as in the viewer.
import * as THREE from 'three';
import { RoomEnvironment } from 'three/addons/environments/RoomEnvironment.js';
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

import { pixelsIn } from '/pixels.js';

export const renderer = new THREE.WebGLRenderer({ alpha: true, antialias: true });
renderer.toneMapping = THREE.NeutralToneMapping;
const environment = new THREE.PMREMGenerator(renderer).fromScene(
  new RoomEnvironment(),
  0.04,
).texture;
const camera = new THREE.PerspectiveCamera(40);

/** `code` is where the loader and its decoders are. */
export async function load(url, code, detail = 'view') {
  if (/\.(ptmodel|json)$/.test(url)) {
    const { PTMLoader } = await import(`${code}/web/ptm-three.js`);
    return new PTMLoader().setDetail(detail).loadAsync(url);
  }
  const { DRACOLoader } = await import(`${code}/three/examples/jsm/loaders/DRACOLoader.js`);
  // Preloaded, so that the decoder comes while the file does.
  const draco = new DRACOLoader()
    .setDecoderPath(`${code}/three/examples/jsm/libs/draco/gltf/`)
    .preload();
  const gltf = await new GLTFLoader()
    .setDRACOLoader(draco)
    .setMeshoptDecoder(MeshoptDecoder)
    .loadAsync(url);
  draco.dispose();
  return gltf;
}

export function sphereOf({ scene }) {
  return new THREE.Box3().setFromObject(scene, true).getBoundingSphere(new THREE.Sphere());
}

export function aim({ center, radius }, size) {
  renderer.setSize(size, size);
  camera.position
    .set(0.5, 0.4, 0.8)
    .setLength(2.6 * radius)
    .add(center);
  camera.lookAt(center.x, center.y, center.z);
  Object.assign(camera, { near: radius / 20, far: radius * 20 }).updateProjectionMatrix();
}

export function aimFrom({ eye, target, fov, near = 0.05, far = 2000 }, size) {
  renderer.setSize(size, size);
  camera.position.set(...eye);
  camera.lookAt(...target);
  Object.assign(camera, { fov, near, far }).updateProjectionMatrix();
}

export function render({ scene }) {
  renderer.render(Object.assign(new THREE.Scene(), { environment }).add(scene), camera);
}

/** Waits for the picture. */
export function pixelsOf(asset) {
  render(asset);
  return pixelsIn(renderer);
}

export async function settledPixelsOf(asset) {
  render(asset);
  await asset.settled();
  return pixelsOf(asset);
}
