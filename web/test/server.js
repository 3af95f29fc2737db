// A static host on loopback, which can behave as real ones do.
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.wasm': 'application/wasm',
};
const PACKET = 4096;
const packed = new Map();

/** An `intercept` after which each worker lists the memories of its modules in `self.memories`. */
export function exposeMemories({ url }, _response, bytes) {
  const spy = `self.memories = [];
    WebAssembly.Instance = class extends WebAssembly.Instance {
      constructor(...all) { super(...all); self.memories.push(this.exports.memory); }
    };`;
  return url.endsWith('/ptm-worker.js') ? Buffer.concat([Buffer.from(spy), bytes]) : undefined;
}

/**
 * `mounts` gives a folder for each prefix of a path. Its `options` may be changed while it runs:
 *   ranges        false to ignore them
 *   longestRange  in bytes
 *   headers       for every response
 *   gzip          whether code is sent compressed
 *   rate, latency in bytes a second for all responses together, and in seconds
 *   intercept     (request, response, bytes) gives other bytes, or true if it has answered
 */
export async function serve(mounts, options = {}) {
  const log = [];
  let linkIsFreeAt = 0;

  function read(url) {
    const prefix = Object.keys(mounts).find((own) => url.startsWith(own));
    const file =
      prefix &&
      path.join(mounts[prefix], url.slice(prefix.length), url.endsWith('/') ? 'index.html' : '');
    return file && fs.existsSync(file) ? [file, fs.readFileSync(file)] : [];
  }

  async function send(response, body, entry) {
    for (let at = 0; at < body.length && !response.destroyed;) {
      const part = body.subarray(at, options.rate ? at + PACKET : undefined);
      if (options.rate) {
        // A late timer must not slow the link.
        linkIsFreeAt =
          Math.max(linkIsFreeAt, performance.now() - (at > 0 ? 20 : 0)) +
          (1000 * part.length) / options.rate;
        if (linkIsFreeAt > performance.now()) await sleep(linkIsFreeAt - performance.now());
      }
      response.write(part);
      at = entry.bytes += part.length;
    }
    response.end();
  }

  async function answer(request, response) {
    const url = decodeURIComponent(new URL(request.url, 'http://host').pathname);
    const entry = { url, method: request.method, headers: request.headers, bytes: 0 };
    log.push(entry);
    if (options.latency) await sleep(1000 * options.latency);
    for (const [name, value] of Object.entries(options.headers ?? {}))
      response.setHeader(name, value);
    if (request.method === 'OPTIONS') return response.end();
    let [file, body] = read((request.url = url));
    body = (await options.intercept?.(request, response, body)) || body;
    if (body === true) return;
    if (!body) return response.writeHead(404).end();

    const type = TYPES[path.extname(file ?? url)];
    response.setHeader('Content-Type', type ?? 'application/octet-stream');
    const [, first, last] =
      (options.ranges !== false && /^bytes=(\d+)-(\d+)$/.exec(request.headers.range)) || [];
    if (Number(first) >= body.length) {
      // As nginx, which adds no headers to an error unless it is told to.
      response.removeHeader('Access-Control-Allow-Origin');
      return response.writeHead(416).end();
    }
    if (first) {
      const end = Math.min(
        Number(last) + 1,
        body.length,
        Number(first) + (options.longestRange ?? Infinity),
      );
      response.statusCode = 206;
      response.setHeader('Content-Range', `bytes ${first}-${end - 1}/${body.length}`);
      body = body.subarray(Number(first), end);
    } else if (type && options.gzip) {
      if (!packed.has(file)) packed.set(file, gzipSync(body, { level: 9 }));
      body = packed.get(file);
      response.setHeader('Content-Encoding', 'gzip');
    }
    response.setHeader('Content-Length', body.length).flushHeaders();
    await send(response, body, entry);
  }

  const server = http.createServer(answer);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    options,
    answer,
    log,
    bytesOf: (part) =>
      log.reduce((sum, { url, bytes }) => sum + (url.includes(part) ? bytes : 0), 0),
    close: () => {
      server.close();
      server.closeAllConnections();
    },
  };
}
