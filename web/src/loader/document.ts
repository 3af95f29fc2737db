import { type BufferAttribute, type Material, Matrix4, type Object3D } from 'three';
import type {
  GLTF,
  GLTFLoader,
  GLTFLoaderPlugin,
  GLTFParser,
} from 'three/addons/loaders/GLTFLoader.js';

import type { Description, GltfJson } from '../protocol.js';
import { paintSolid } from './solid.js';
import type { StreamedImage } from './streamed-image.js';

/** Where a document's data comes from. */
export interface Supply {
  images: StreamedImage[];
  attributes?: BufferAttribute[];
  view?: (index: number) => Promise<ArrayBuffer>;
}

/** GLTFLoader shows nothing of a document without scenes, where our tools show every root. */
function addScene(json: GltfJson) {
  const nodes = json.nodes ?? [];
  const children = new Set(nodes.flatMap((node) => node.children ?? []));
  json.scenes = [{ nodes: [...nodes.keys()].filter((node) => !children.has(node)) }];
}

/** Has GLTFLoader make the objects, so that all that it knows of glTF holds. */
export async function buildDocument(
  loader: GLTFLoader,
  description: Description,
  supply: Supply,
): Promise<GLTF> {
  const { json, imageTextures, origin } = description;
  if (!json.scenes?.length) addScene(json);
  for (const [index, image] of (json.images ?? []).entries()) {
    // The parser tells images apart by this.
    if (imageTextures[index] !== null) image.uri = `data:image/ptm,${String(index)}`;
  }
  let root: Object3D | undefined;
  const placed = new Matrix4();
  const fileToWorld = () =>
    placed.makeTranslation(...origin).premultiply(root?.matrixWorld ?? new Matrix4());

  const plugIn = (parser: GLTFParser): GLTFLoaderPlugin => {
    const loadImageSource = parser.loadImageSource.bind(parser);
    const assignFinalMaterial = parser.assignFinalMaterial.bind(parser);
    parser.loadAccessor = (index) => Promise.resolve(supply.attributes?.[index] as BufferAttribute);
    parser.loadImageSource = (index, imageLoader) => {
      const image = supply.images[imageTextures[index] ?? -1];
      return image ? Promise.resolve(image.texture.clone()) : loadImageSource(index, imageLoader);
    };
    parser.assignFinalMaterial = (mesh) => {
      assignFinalMaterial(mesh);
      paintSolid(mesh.material as Material, fileToWorld);
    };
    return {
      name: 'PTM_streams',
      loadBufferView: (index) => supply.view?.(index) ?? null,
      afterRoot: ({ scene }) => {
        root = scene;
        return null;
      },
    };
  };
  // It takes a parsed document too, and sets up its plug-ins before it returns.
  const built = loader.register(plugIn).parseAsync(json as unknown as string, '');
  loader.unregister(plugIn);
  return built;
}
