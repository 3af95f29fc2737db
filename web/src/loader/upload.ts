import { DataTexture, type Texture, Vector2, type WebGLRenderer } from 'three';

import type { Picture } from '../protocol.js';

/** The browser takes this much without blocking, once the GPU has caught up. */
const BYTES_AT_ONCE = 1 << 20;
const LONGEST_WAIT_MILLISECONDS = 2000;

export const pause = () => new Promise<void>((resume) => setTimeout(resume));

async function gpuHasCaughtUp(gl: WebGL2RenderingContext, lost: AbortSignal) {
  const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
  if (!fence) return;
  gl.flush();
  const end = performance.now() + LONGEST_WAIT_MILLISECONDS;
  do {
    await pause();
    // The fence has gone with its context.
    if (lost.aborted) return;
  } while (gl.getSyncParameter(fence, gl.SYNC_STATUS) === gl.UNSIGNALED && performance.now() < end);
  gl.deleteSync(fence);
}

/** three.js has one texture on the GPU for those of a source that agree in these. */
export function samplingOf(texture: Texture): string {
  const { wrapS, wrapT, magFilter, minFilter, anisotropy, generateMipmaps, flipY, colorSpace } =
    texture;
  return [
    wrapS,
    wrapT,
    magFilter,
    minFilter,
    anisotropy,
    generateMipmaps,
    flipY,
    colorSpace,
  ].join();
}

async function fillInStrips(
  renderer: WebGLRenderer,
  target: DataTexture,
  { width, height, data }: Picture,
  goesOn: () => boolean,
  lost: AbortSignal,
) {
  const { generateMipmaps, flipY } = target;
  const rowsAtOnce = Math.max(1, Math.floor(BYTES_AT_ONCE / (4 * width)));
  renderer.initTexture(target);
  for (let top = 0; top < height; top += rowsAtOnce) {
    await gpuHasCaughtUp(renderer.getContext() as WebGL2RenderingContext, lost);
    if (!goesOn() || lost.aborted) return;
    const rows = Math.min(rowsAtOnce, height - top);
    const strip = new DataTexture(
      data.subarray(4 * width * top, 4 * width * (top + rows)),
      width,
      rows,
    );
    target.generateMipmaps = generateMipmaps && top + rows === height;
    renderer.copyTextureToTexture(
      strip,
      target,
      null,
      new Vector2(0, flipY ? height - top - rows : top),
    );
  }
}

/**
 * Makes a source with the picture, and hands it to `use`. A large one has by then gone to the GPU
 * in strips, for textures that are sampled as those in `drawn` are, so that no task takes long.
 */
export async function upload(
  picture: Picture,
  drawn: DataTexture[],
  renderer: WebGLRenderer | undefined,
  goesOn: () => boolean,
  use: (source: DataTexture['source']) => void,
) {
  const { source } = new DataTexture(picture.data, picture.width, picture.height);
  const isLarge = 4 * picture.data.length >= BYTES_AT_ONCE;
  const kinds = new Map(
    isLarge && renderer ? drawn.map((texture) => [samplingOf(texture), texture]) : [],
  );
  const holders = [...kinds.values()].map((texture) =>
    Object.assign(new DataTexture().copy(texture), { source }),
  );
  const lost = new AbortController();
  const noteLoss = () => {
    lost.abort();
  };
  renderer?.domElement.addEventListener('webglcontextlost', noteLoss);
  source.dataReady = false;
  if (renderer?.getContext().isContextLost()) lost.abort();
  for (const holder of holders) {
    if (renderer) await fillInStrips(renderer, holder, picture, goesOn, lost.signal);
  }
  source.dataReady = true;
  if (lost.signal.aborted) source.needsUpdate = true;
  renderer?.domElement.removeEventListener('webglcontextlost', noteLoss);
  if (goesOn()) use(source);
  for (const holder of holders) holder.dispose();
}
