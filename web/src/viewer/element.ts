// ptm-viewer.js
import type { PTMAsset, PTMStats } from '../loader/loader.js';
import { loader } from './stage.js';
import { Viewer } from './viewer.js';

const TEXTS = [
  'src',
  'alt',
  'poster',
  'loading',
  'animation-name',
  'variant-name',
  'environment-image',
  'exposure',
];
const FLAGS = ['camera-controls', 'auto-rotate', 'autoplay', 'stats'];

/** So that a server which renders pages can import this too. */
const Element =
  typeof HTMLElement === 'undefined' ? (Object as unknown as typeof HTMLElement) : HTMLElement;

/** Orbits a model or walks a scene. Its events are `load`, `progress`, `settled` and `error`. */
export class PTMViewerElement extends Element {
  static readonly observedAttributes = [...TEXTS, ...FLAGS];

  // Each stands for its attribute.
  declare src: string | null;
  declare alt: string | null;
  declare poster: string | null;
  declare loading: 'auto' | 'lazy' | 'eager' | null;
  declare animationName: string | null;
  declare variantName: string | null;
  declare environmentImage: string | null;
  declare exposure: string | number | null;
  declare cameraControls: boolean;
  declare autoRotate: boolean;
  declare autoplay: boolean;

  readonly #viewer = new Viewer(this);

  /** Bytes of texture on the GPU, for all viewers of the page together. */
  static setMemoryBudget(bytes: number) {
    loader.setMemoryBudget(bytes);
  }

  /** As from PTMLoader, while it is loaded. */
  get asset(): PTMAsset | undefined {
    return this.#viewer.asset;
  }

  get loaded(): boolean {
    return !!this.asset;
  }

  /** Setting it shows or hides the figures, as the attribute does. */
  get stats(): PTMStats | undefined {
    return this.asset?.stats;
  }

  set stats(isShown: unknown) {
    this.toggleAttribute('stats', isShown === '' || !!isShown);
  }

  get availableAnimations(): string[] {
    return this.asset?.animations.map(({ name }) => name) ?? [];
  }

  get availableVariants(): string[] {
    return this.asset?.variants ?? [];
  }

  connectedCallback() {
    // What a page has set before this was defined hides the accessors.
    for (const name of PTMViewerElement.observedAttributes.map(propertyOf)) {
      if (!Object.hasOwn(this, name)) continue;
      const value: unknown = Reflect.get(this, name);
      Reflect.deleteProperty(this, name);
      Reflect.set(this, name, value);
    }
    this.#viewer.connect();
  }

  disconnectedCallback() {
    this.#viewer.disconnect();
  }

  attributeChangedCallback() {
    if (this.isConnected) this.#viewer.update();
  }
}

function propertyOf(attribute: string): string {
  return attribute.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

for (const attribute of PTMViewerElement.observedAttributes.filter((name) => name !== 'stats')) {
  const isFlag = FLAGS.includes(attribute);
  Object.defineProperty(PTMViewerElement.prototype, propertyOf(attribute), {
    get(this: HTMLElement) {
      return isFlag ? this.hasAttribute(attribute) : this.getAttribute(attribute);
    },
    set(this: HTMLElement, value?: string | number | boolean | null) {
      if (isFlag) this.toggleAttribute(attribute, value === '' || !!value);
      else if (value === null || value === undefined) this.removeAttribute(attribute);
      else this.setAttribute(attribute, String(value));
    },
  });
}

if (typeof customElements !== 'undefined' && !customElements.get('ptm-viewer'))
  customElements.define('ptm-viewer', PTMViewerElement);

declare global {
  interface HTMLElementTagNameMap {
    'ptm-viewer': PTMViewerElement;
  }
}
