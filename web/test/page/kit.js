// What the tests have in their page.
import * as THREE from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

import { pixelsIn, psnr } from './pixels.js';

export { psnr, THREE };
export { PTMLoader } from '/web/ptm-three.js';

export const renderer = new THREE.WebGLRenderer({ alpha: true, preserveDrawingBuffer: true });
renderer.setSize(256, 256);

export const loadGlb = (url) => new GLTFLoader().loadAsync(url);
export const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));

export function cameraAt(eye, target, fov = 40) {
  const camera = new THREE.PerspectiveCamera(fov, 1, 0.02, 2000);
  camera.position.set(...eye);
  camera.lookAt(...target);
  return camera;
}

/** `distance` is in radii. */
export function cameraAround(object, distance = 2.6) {
  const { center, radius } = new THREE.Box3()
    .setFromObject(object, true)
    .getBoundingSphere(new THREE.Sphere());
  const eye = new THREE.Vector3(0.4, 0.3, 1).setLength(distance * radius).add(center);
  return Object.assign(cameraAt(eye.toArray(), center.toArray()), { far: 200 * radius });
}

/** Under plain lights, whose shaders compile quickly. Gives the pixels. */
export function draw(object, camera) {
  const sun = new THREE.DirectionalLight(0xffffff, 2);
  sun.position.set(1, 2, 3);
  camera.updateProjectionMatrix();
  renderer.render(new THREE.Scene().add(object, sun, new THREE.AmbientLight(0xffffff, 1)), camera);
  return pixelsIn(renderer);
}

export async function drawSettled(asset, camera) {
  draw(asset.scene, camera);
  await asset.settled();
  return draw(asset.scene, camera);
}

/** How the settled asset compares with what ptm-decode made of it. */
export async function againstDecoded(asset, name, camera) {
  const { scene } = await loadGlb(`/data/${name}.glb`);
  camera ??= cameraAround(scene);
  return psnr(draw(scene, camera), await drawSettled(asset, camera));
}

/** The message, or "" if it does not fail. */
export const failureOf = (promise) =>
  promise.then(
    () => '',
    (error) => `${error.name}: ${error.message}`,
  );
