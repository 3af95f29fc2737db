// ptm-page.js: opens a card of the gallery, and offers a model's clips and variants. lib/serve/page.cpp
// writes the page.
import type { PTMViewerElement } from '../viewer/element.js';

const main = document.querySelector<PTMViewerElement>('#detail ptm-viewer');
const cards = [...document.querySelectorAll<HTMLAnchorElement>('a.card')];
const part = (id: string) => document.getElementById(id) as HTMLElement;

function offer(id: string, attribute: string, names: string[], first?: string) {
  const select = part(id) as HTMLSelectElement;
  select.replaceChildren(
    ...(first ? [new Option(first, '')] : []),
    ...names.map((name) => new Option(name, name)),
  );
  select.hidden = select.length < 2;
  select.onchange = () => main?.setAttribute(attribute, select.value);
}

function offerChoices() {
  offer('clips', 'animation-name', main?.availableAnimations ?? []);
  offer('variants', 'variant-name', main?.availableVariants ?? [], 'Default');
}

let scrolled = 0;

/** Only the page's own cards open, whatever the address says. */
function follow() {
  const card = cards.find(({ hash }) => hash === location.hash);
  const viewer = card?.querySelector('ptm-viewer');
  if (!part('gallery').hidden) scrolled = scrollY;
  part('gallery').hidden = !!card;
  part('detail').hidden = !card;
  part('name').textContent = viewer?.getAttribute('alt') ?? '';
  for (const name of ['animation-name', 'variant-name']) main?.removeAttribute(name);
  for (const name of ['alt', 'src']) main?.setAttribute(name, viewer?.getAttribute(name) ?? '');
  offerChoices();
  if (!card) scrollTo(0, scrolled);
}

main?.addEventListener('load', offerChoices);
if (cards.length > 0) {
  addEventListener('hashchange', follow);
  follow();
}
