import type { Texture } from 'three';

import type { PTMAsset } from '../loader/loader.js';
import { messageOf } from '../protocol.js';
import { Exhibit } from './exhibit.js';
import { Input } from './input.js';
import { Overlay } from './overlay.js';
import { loadEnvironment, loader, type Show, Stage } from './stage.js';

/** Of the viewers that are out of sight, this many keep their assets. */
const MOST_KEPT = 4;
/** Finer than this costs a phone more than it shows. */
const MOST_PIXELS_FOR_A_POINT = 2;

interface Environment {
  url: string;
  isComing: boolean;
  texture?: Texture;
}

/** The viewers that are out of sight and have assets, in the order in which they left. */
const outOfSight = new Set<Viewer>();

/** What a <ptm-viewer> does. It takes its settings from the element's attributes. */
export class Viewer {
  readonly #overlay: Overlay;
  readonly #input: Input;
  readonly #sight: IntersectionObserver;
  readonly #resizes: ResizeObserver;
  #isInSight = false;
  #size: [number, number] = [1, 1];

  /** Of what is loaded or loading. */
  #source?: { url: string; stop: AbortController };
  #exhibit?: Exhibit;
  #show?: Show;
  #hasDrawn = false;
  #progress = 0;
  #variant: string | null = null;
  #environment?: Environment;

  constructor(readonly element: HTMLElement) {
    this.#overlay = new Overlay(element.attachShadow({ mode: 'open' }));
    this.#input = new Input(this.#overlay.surface, this.#overlay.stick, this.#redraw);
    this.#sight = new IntersectionObserver((entries) => {
      this.#isInSight = entries.at(-1)?.isIntersecting ?? false;
      this.update();
    });
    this.#resizes = new ResizeObserver(() => {
      const scale = Math.min(devicePixelRatio, MOST_PIXELS_FOR_A_POINT);
      const pixels = (points: number) => Math.max(1, Math.round(points * scale));
      this.#size = [pixels(element.clientWidth), pixels(element.clientHeight)];
      this.#redraw();
    });
  }

  /** Once it has been drawn. */
  get asset(): PTMAsset | undefined {
    return this.#hasDrawn ? this.#exhibit?.asset : undefined;
  }

  connect() {
    this.#sight.observe(this.element);
    this.#resizes.observe(this.element);
    this.update();
  }

  disconnect() {
    // It may only be on its way to another parent.
    queueMicrotask(() => {
      if (this.element.isConnected) return;
      this.#sight.disconnect();
      this.#resizes.disconnect();
      this.#isInSight = false;
      this.update();
    });
  }

  /** After any change of its attributes or its place. */
  update() {
    const url = this.element.isConnected ? this.#text('src') : null;
    if (this.#source && this.#source.url !== url) this.#unload();
    if (url && !this.#source && (this.#isInSight || this.#text('loading') === 'eager'))
      void this.#load(url);
    this.#updateEnvironment(this.#source ? this.#text('environment-image') : null);
    this.#updateStage();
    const exhibit = this.#exhibit;
    const hasControls = (this.#input.enabled = this.#has('camera-controls'));
    this.#overlay.describe(this.#text('alt'), hasControls);
    this.#overlay.poster = this.#hasDrawn ? null : this.#text('poster');
    this.#overlay.stick.hidden = !(hasControls && exhibit?.isWalked);
    this.#updateStats();
    if (!exhibit) return;
    exhibit.controls.enabled = hasControls;
    const clip = this.#text('animation-name');
    exhibit.play(clip ?? (this.#has('autoplay') ? null : undefined));
    if (this.#variant !== (this.#variant = this.#text('variant-name')))
      exhibit.asset.selectVariant(this.#variant).catch(this.#note('The variant cannot be shown'));
    this.#redraw();
  }

  #text(attribute: string): string | null {
    return this.element.getAttribute(attribute) || null;
  }

  #has(attribute: string): boolean {
    return this.element.hasAttribute(attribute);
  }

  #emit(type: string, detail?: object) {
    this.element.dispatchEvent(new CustomEvent(type, { detail }));
  }

  readonly #redraw = () => {
    if (this.#show) Stage.shared.redraw(this.#show);
  };

  #report(title: string, error: unknown, isNote = false) {
    this.#overlay.say(title, messageOf(error), isNote);
    this.#overlay.progress = null;
    this.#emit('error', { error, message: messageOf(error) });
  }

  #note(title: string) {
    return (error: unknown) => {
      this.#report(title, error, true);
    };
  }

  async #load(url: string) {
    const stop = new AbortController();
    this.#source = { url, stop };
    this.#overlay.progress = 0;
    // A loader of its own, so that only this load is aborted.
    const own = loader.clone();
    const loading = own.loadAsync(url);
    stop.signal.addEventListener('abort', () => own.abort());
    try {
      // While the first bytes are on their way.
      Stage.shared.prepare();
    } catch (error) {
      stop.abort();
      loading.catch(() => undefined);
      this.#report(
        '3D cannot be shown here',
        new Error('This browser has no WebGL 2, or has it turned off.', { cause: error }),
      );
      return;
    }
    try {
      const asset = await loading;
      if (stop.signal.aborted) asset.dispose();
      else this.#exhibitAsset(asset);
    } catch (error) {
      if (!stop.signal.aborted) this.#report('This cannot be shown', error);
    }
  }

  #exhibitAsset(asset: PTMAsset) {
    const exhibit = (this.#exhibit = new Exhibit(asset, this.#overlay.surface, this.#redraw));
    asset.addEventListener('change', this.#redraw);
    asset.addEventListener('progress', () => {
      // It is only done once a frame has shown that.
      if (asset.progress < 1) this.#updateProgress(asset.progress);
      else if (this.#progress < 1) this.#redraw();
    });
    asset.addEventListener('error', ({ error }) => {
      this.#note('Some of this is missing')(error);
    });
    this.#show = {
      scene: exhibit.scene,
      camera: exhibit.camera,
      canvas: this.#overlay.canvas,
      look: () => {
        const exposure = Number(this.#text('exposure') ?? 1);
        return {
          size: this.#size,
          environment: this.#environment?.texture,
          exposure: exposure >= 0 ? exposure : 1,
        };
      },
      advance: (seconds) =>
        exhibit.advance(seconds, this.#size[0] / this.#size[1], this.#input, {
          autoRotate: this.#has('auto-rotate') && !matchMedia('(prefers-reduced-motion)').matches,
          autoplay: this.#has('autoplay'),
        }),
      drawn: () => {
        this.#drawn(asset);
      },
    };
    this.update();
  }

  #drawn(asset: PTMAsset) {
    if (!this.#hasDrawn) {
      this.#hasDrawn = true;
      this.#overlay.poster = null;
      this.#emit('load');
    }
    // A listener may have changed its source.
    if (asset !== this.asset) return;
    this.#updateStats();
    this.#updateProgress(Math.min(asset.progress, this.#environment?.isComing ? 0.9 : 1));
  }

  #updateProgress(share: number) {
    if (share === this.#progress) return;
    this.#progress = share;
    this.#overlay.progress = share < 0.99 ? share : null;
    this.#emit('progress', { totalProgress: share });
    if (share === 1) this.#emit('settled');
  }

  #updateStats() {
    this.#overlay.stats = this.#has('stats') ? this.asset?.stats : undefined;
  }

  #updateStage() {
    if (this.#show && this.#isInSight) Stage.shared.add(this.#show);
    else if (this.#show) Stage.shared.remove(this.#show);
    if (this.#source && !this.#isInSight && this.#text('loading') !== 'eager') outOfSight.add(this);
    else outOfSight.delete(this);
    for (const viewer of [...outOfSight].slice(0, -MOST_KEPT)) viewer.#unload();
  }

  #updateEnvironment(url: string | null) {
    if (url === 'neutral') url = null;
    if ((this.#environment?.url ?? null) === url) return;
    this.#environment?.texture?.dispose();
    this.#environment = undefined;
    if (url === null) return;
    const environment: Environment = (this.#environment = { url, isComing: true });
    void loadEnvironment(url)
      .then((texture) => (environment.texture = texture))
      .catch(() => {
        this.#note('The light cannot be loaded')(new Error(`${url} is missing, or is no image.`));
      })
      .finally(() => {
        environment.isComing = false;
        this.#redraw();
      });
  }

  #unload() {
    if (this.#show) Stage.shared.remove(this.#show);
    this.#exhibit?.dispose();
    this.#source?.stop.abort();
    this.#source = this.#exhibit = this.#show = undefined;
    this.#hasDrawn = false;
    this.#variant = null;
    this.#progress = 0;
    this.#updateEnvironment(null);
    outOfSight.delete(this);
    this.#overlay.say();
    this.#overlay.progress = null;
    this.#overlay.stats = undefined;
    this.#overlay.poster = this.#text('poster');
    this.#overlay.canvas.width = 0;
  }
}
