import { type Camera, type Mesh, Vector4, type WebGLRenderer } from 'three';

type Hook = Mesh['onBeforeRender'];

export interface Sight {
  renderer: WebGLRenderer;
  camera: Camera;
  object: Mesh;
  /** Of the picture, in pixels. */
  width: number;
  height: number;
}

const viewport = new Vector4();

/** Calls `see` whenever the object or a clone of it is drawn. A page may still set its own hook. */
export function watch<Watched extends Mesh>(object: Watched, see: (sight: Sight) => void): Watched {
  const before = (own: Hook): Hook =>
    function (this: Mesh, renderer, scene, camera, ...rest) {
      const { width, height } = renderer.getCurrentViewport(viewport);
      see({ renderer, camera, object: this, width, height });
      own.call(this, renderer, scene, camera, ...rest);
    };
  let hook = before(() => undefined);
  const clone = object.clone.bind(object);
  return Object.defineProperties(object, {
    onBeforeRender: {
      get: () => hook,
      set: (own: Hook) => (hook = before(own)),
      configurable: true,
    },
    clone: { value: (recursive?: boolean) => watch(clone(recursive), see), writable: true },
  });
}
