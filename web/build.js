// usage: node build.js FOLDER VERSION
// Bundles src/ into FOLDER, which has the modules already, and makes that an npm package.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';

import { build } from 'esbuild';

const [folder, version] = process.argv.slice(2);
const read = (file) => fs.readFileSync(file, 'utf8');
const write = (name, content) => fs.writeFileSync(path.join(folder, name), content);
const licenceOf = (name) => read(`node_modules/${name}/LICENSE`).trim();

/** `bundled` are the packages whose code goes into it. */
function bundle(name, entry, bundled, options) {
  const notices = bundled.map((own) => `/*! Contains ${own}.\n\n${licenceOf(own)}\n*/`);
  return build({
    entryPoints: [entry],
    outfile: path.join(folder, name),
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    legalComments: 'none',
    footer: { js: notices.join('\n') },
    logLevel: 'warning',
    ...options,
  });
}

await Promise.all([
  bundle('ptm-worker.js', 'src/worker/main.ts', ['fzstd']),
  bundle('ptm-viewer.js', 'src/viewer/element.ts', ['three'], { loader: { '.css': 'text' } }),
  bundle('ptm-page.js', 'src/page/page.ts', []),
  bundle('ptm-page.css', 'src/page/page.css', []),
  bundle('ptm-three.js', 'src/loader/loader.ts', [], { external: ['three'] }),
]);

fs.rmSync(path.join(folder, 'types'), { recursive: true, force: true });
execFileSync(
  process.execPath,
  ['node_modules/typescript/bin/tsc', '--outDir', path.join(folder, 'types')],
  {
    stdio: 'inherit',
  },
);

const manifest = JSON.parse(read('package/package.json'));
write(
  'package.json',
  JSON.stringify({ name: manifest.name, version, ...manifest }, null, 2) + '\n',
);
write('README.md', read('package/README.md'));

const debianPackages = [
  'nlohmann-json3-dev',
  'libglm-dev',
  'libhwy-dev',
  'libxxhash-dev',
  'wasi-libc',
  'libc++-19-dev-wasm32',
];
const licences = [
  ...['three', 'fzstd'].map((name) => [name, `node_modules/${name}/LICENSE`]),
  ...debianPackages.map((name) => [name, `/usr/share/doc/${name}/copyright`]),
  ['Apache-2.0', '/usr/share/common-licenses/Apache-2.0'],
];
for (const [name, file] of licences)
  if (!fs.existsSync(file))
    console.warn(`ptm-notices.txt lacks that of ${name}, since there is no ${file}.`);
const notices = licences
  .filter(([, file]) => fs.existsSync(file))
  .map(([name, file]) => `== ${name}\n\n${read(file)}`);
write('ptm-notices.txt', [read('package/notices.txt'), ...notices].join('\n'));

// ptm-serve sends these to browsers that accept them.
for (const name of fs.readdirSync(folder).filter((own) => /\.(js|wasm)$/.test(own)))
  write(`${name}.gz`, gzipSync(fs.readFileSync(path.join(folder, name)), { level: 9 }));
