import type { DataTexture } from 'three';

import type { Stream } from './stream.js';

/** A texture that sharpens by itself. dispose() stops that. */
export interface PTMTexture extends DataTexture {
  /** Resolves when it has all that there is, or that the memory budget allows. */
  settled(): Promise<void>;
  /** Called when the picture has changed, for pages that draw on demand. */
  onChange?: () => void;
  onError?: (error: Error) => void;
}

/** Resolves with its first picture. */
export function openTexture(stream: Stream): Promise<PTMTexture> {
  return new Promise((resolve) => {
    let texture: PTMTexture | undefined;
    const report = (error: Error) => texture?.onError?.(error);
    stream.listeners.add({
      update: ({ document, isTexture }) => {
        if (document && !isTexture) stream.fail('this is not a texture; use loadAsync()');
      },
      change: () => {
        if (texture) texture.onChange?.();
        else if (stream.images[0]) resolve((texture = textureOf(stream, stream.images[0].texture)));
      },
      failure: report,
      trouble: report,
    });
  });
}

function textureOf(stream: Stream, texture: DataTexture): PTMTexture {
  return Object.assign(texture, {
    // As from TextureLoader.
    flipY: true,
    settled: () => stream.settled(),
    dispose: () => {
      stream.dispose();
    },
  });
}
