/** Waits for the picture, and gives it bottom row first. */
export function pixelsIn(renderer) {
  const gl = renderer.getContext();
  const pixels = new Uint8Array(4 * gl.drawingBufferWidth * gl.drawingBufferHeight);
  gl.readPixels(
    0,
    0,
    gl.drawingBufferWidth,
    gl.drawingBufferHeight,
    gl.RGBA,
    gl.UNSIGNED_BYTE,
    pixels,
  );
  return pixels;
}

/** Over the pixels that either covers, and at most 99. Two empty pictures have 0. */
export function psnr(a, b) {
  let error = 0;
  let samples = 0;
  for (let p = 0; p < a.length; p += 4)
    for (let c = p; c < p + 3 && (a[p + 3] || b[p + 3]); c++, samples++)
      error += (a[c] - b[c]) ** 2;
  return samples === 0 ? 0 : Math.min(99, 10 * Math.log10((255 ** 2 * samples) / error));
}
