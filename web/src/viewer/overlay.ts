import type { PTMStats } from '../loader/loader.js';
import css from './overlay.css';

/** A sheet that is adopted needs no leave from a Content Security Policy. */
let sheet: CSSStyleSheet | undefined;

function sizeOf(bytes: number): string {
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed()} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** All that a viewer shows beside its picture. Whatever comes from a file stays text. */
export class Overlay {
  readonly surface: HTMLElement;
  readonly canvas: HTMLCanvasElement;
  readonly stick: HTMLElement;
  readonly #poster: HTMLImageElement;
  readonly #bar: HTMLProgressElement;
  readonly #message: HTMLElement;
  readonly #stats: HTMLElement;

  constructor(root: ShadowRoot) {
    if (!sheet) (sheet = new CSSStyleSheet()).replaceSync(css);
    root.adoptedStyleSheets = [sheet];
    const add = <Tag extends keyof HTMLElementTagNameMap>(
      tag: Tag,
      part: string,
      parent: Node = root,
    ) =>
      parent.appendChild(
        Object.assign(document.createElement(tag), { className: part, part, hidden: true }),
      );
    this.surface = Object.assign(add('div', 'surface'), { hidden: false, role: 'img' });
    this.canvas = Object.assign(add('canvas', 'canvas', this.surface), {
      hidden: false,
      width: 0,
      height: 0,
    });
    this.#poster = Object.assign(add('img', 'poster'), { alt: '', loading: 'lazy' });
    this.#bar = Object.assign(add('progress', 'progress'), { ariaLabel: 'Loading' });
    this.stick = add('div', 'stick');
    this.#stats = add('div', 'stats');
    this.#message = Object.assign(add('div', 'message'), { role: 'alert' });
    add('slot', 'slot').hidden = false;
  }

  describe(alt: string | null, isInteractive: boolean) {
    this.surface.ariaLabel = alt ?? 'A 3D view';
    this.surface.ariaDescription = isInteractive
      ? 'Drag, or use the arrow keys, to look around.'
      : null;
    if (isInteractive) this.surface.tabIndex = 0;
    else this.surface.removeAttribute('tabindex');
  }

  set poster(url: string | null) {
    this.#poster.hidden = !url;
    if (url && this.#poster.getAttribute('src') !== url) this.#poster.src = url;
  }

  /** Null is nothing to wait for. */
  set progress(share: number | null) {
    this.#bar.hidden = share === null;
    this.#bar.value = Math.max(share ?? 0, 0.03);
  }

  set stats(stats: PTMStats | undefined) {
    this.#stats.hidden = !stats;
    if (!stats) return;
    this.#stats.textContent = [
      `${sizeOf(stats.bytes)} fetched`,
      `${stats.triangles.toLocaleString('en')} triangles`,
      `${sizeOf(stats.textureBytes)} of textures`,
    ].join(' · ');
  }

  /** Beside a picture it is only a note. Without a title, there is no message. */
  say(title = '', detail = '', isNote = false) {
    this.#message.hidden = !title;
    for (const fading of this.#message.getAnimations()) fading.currentTime = 0;
    this.#message.classList.toggle('note', isNote);
    this.#message.replaceChildren(
      Object.assign(document.createElement('strong'), { textContent: title }),
      detail,
    );
  }
}
