import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { after, before } from 'node:test';

import { launch, mounts } from './browser.js';
import { serve } from './server.js';

let browser;
before(async () => (browser = await launch()));
after(() => browser.close());

/** For the length of one test. */
export async function hostFor(t, options, more = {}) {
  const host = await serve({ ...more, ...mounts, ...more }, options);
  t.after(() => host.close());
  return host;
}

export function folderFor(t) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'ptm-web-'));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  return folder;
}

/**
 * An exception that nothing catches fails the test, and so does a complaint by three.js or WebGL.
 * After a lost context, three.js deletes objects of the old one, which does no harm.
 */
export async function tabFor(t, url, options = {}) {
  const tab = await browser.newPage({ viewport: { width: 400, height: 300 }, ...options });
  const faults = [];
  tab.setDefaultTimeout(60_000);
  tab.on('pageerror', (error) => faults.push(error.stack));
  tab.on('console', (message) => {
    if (
      /^THREE\.(?!WebGLRenderer: (Context|KHR_)|.*extras, dots|WARNING: Multiple)|GL_INVALID|WebGL: INVALID(?!.*delete: object does not belong)|Content.Security/.test(
        message.text(),
      )
    )
      faults.push(message.text());
  });
  t.after(async () => {
    await tab.close();
    assert.deepEqual(faults, []);
  });
  await tab.goto(url);
  return tab;
}

/** Runs `work` in a page, and gives it page/kit.js and `argument`. */
export async function inPage(t, work, argument, host) {
  const tab = await tabFor(t, `${(host ?? (await hostFor(t))).url}/`);
  return tab.evaluate(
    `import('/kit.js').then((kit) => (${work})(kit, ${JSON.stringify(argument)}))`,
  );
}

export function atLeast(actual, least, what = '') {
  assert.ok(actual >= least, `${what} ${actual} is below ${least}`);
}

export function atMost(actual, most, what = '') {
  assert.ok(actual <= most, `${what} ${actual} is above ${most}`);
}

/** Of the tab as it is on screen, the share of pixels that are far from grey. */
export async function shareOfColour(tab) {
  return tab.evaluate(
    async (png) => {
      const image = await createImageBitmap(new Blob([new Uint8Array(png)]));
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, image.width, image.height);
      let count = 0;
      for (let p = 0; p < data.length; p += 4)
        count += Math.max(...data.subarray(p, p + 3)) - Math.min(...data.subarray(p, p + 3)) > 30;
      return (4 * count) / data.length;
    },
    [...(await tab.screenshot())],
  );
}
